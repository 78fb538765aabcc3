#pragma once

#include <active_flux/numerics/module.h>

namespace ActiveFlux::internal
{
template <class Law, class Grid>
class PotentialHooks;

/// Sets the hooks for the code above the kernels.
template <int dim>
void describe_potential(Model<dim> &model);

/// The physics module of a fluid on which the force -density grad(potential) acts, on top of the
/// module `Base` of the fluid alone; see numerics/module.h. Gases under gravity and water on
/// terrain share it. The first components are the density and the momentum. doc/balance.md has the
/// scheme, which needs these functions of the state `q` and the fields `a` from the law:
///
/// | Function | Gives |
/// |---|---|
/// | `potential(a)` | the potential |
/// | `background(a)` | what states at rest differ from by a constant at most; it is linear in `a` |
/// | `rest_pressure(q, a, there)` | how much higher the pressure would be `there`, at rest |
/// | `rest_change(q, a, da)` | how the state would change at rest, linear in the change `da` |
/// | `carried(q, a, there)` | an admissible state `there`, as fast as `q` and in balance with it |
template <class Base>
struct PotentialModule : Base
{
  template <class Law, class Grid>
  using Hooks = PotentialHooks<Law, Grid>;

  template <class Law>
  static void describe(const Law &law, Abilities &abilities, Model<Law::dimension> &model)
  {
    Base::describe(law, abilities, model);
    describe_potential(model);
  }

  static constexpr bool is_well_balanced = true;

  /// This leaves out the pressure that holds `q0` at rest.
  template <class Law, class State, class Fields>
  static auto flux_around(const Law &law, const State &q0, const Fields &a0, const State &q,
                          const Fields &a)
  {
    auto flux = law.flux(q);
    const auto pressure = law.rest_pressure(q0, a0, a);
    unroll<Law::dimension>([&](const int d) { flux[d][1 + d] -= pressure; });
    return flux;
  }

  template <class State, class Law, class Fields>
  static State background(const Law &law, const Fields &a)
  {
    return law.background(a);
  }

  template <class Law, class State, class Fields>
  static State beyond_rest(const Law &law, const State &q, const Fields &a, const State &dq,
                           const Fields &da)
  {
    return dq - law.rest_change(q, a, da);
  }

  template <class Law, class State, class Fields>
  static State carried(const Law &law, const State &q, const Fields &a, const Fields &there)
  {
    return law.carried(q, a, there);
  }
};

/// What a state has beyond its background.
template <int dim>
Components excess_of(const ConservationLaw<dim> &law, const Components &q);

/// Gives the children of a refined cell their `fields`, which must have the mean of those of the
/// parent, and adds to their averages what the background gains by that.
template <int dim>
void give_fields(const ConservationLaw<dim> &law, Family<dim> &family);
} // namespace ActiveFlux::internal
