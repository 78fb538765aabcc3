#pragma once

#include <active_flux/physics/gravity/potential.h>
#include <active_flux/physics/gravity/under_gravity.h>

namespace ActiveFlux::internal
{
template <class Law, class Grid>
class GravityHooks;

/// `energy` is the number of that component, or zero if the gas has none.
template <int dim>
void describe_gravity(int energy, Model<dim> &model);

/// The physics module of a gas under gravity, on top of the module of that gas; see
/// numerics/module.h.
template <class Base>
struct GravityModule : PotentialModule<Base>
{
  template <class Law, class Grid>
  using Hooks = GravityHooks<Law, Grid>;

  template <class Law>
  static void describe(const Law &law, Abilities &abilities, Model<Law::dimension> &model)
  {
    PotentialModule<Base>::describe(law, abilities, model);
    describe_gravity(Law::energy_component, model);
  }

  /// Buoyancy turns differences of the density into slow flow.
  template <class Law>
  static constexpr bool has_slow_contacts = (Law::energy_component > 0) && (Law::dimension > 1);

  /// The flux of the energy also carries the potential energy.
  template <class Law, class State, class Fields>
  static auto flux_around(const Law &law, const State &q0, const Fields &a0, const State &q,
                          const Fields &a)
  {
    auto flux = PotentialModule<Base>::flux_around(law, q0, a0, q, a);
    if constexpr (Law::energy_component > 0)
      unroll<Law::dimension>([&](const int d) {
        flux[d][Law::energy_component] += flux[d][0] * (law.potential(a) - law.potential(a0));
      });
    return flux;
  }

  /// The stratification must change the entropy of a point by the velocity of that point. The
  /// difference of a product would take the velocities of the nodes around it instead. For the
  /// shortest waves these have the opposite sign, and a stable atmosphere would overturn. So the
  /// products of two differences are left out, as in the product rule. A supersonic gas
  /// keeps them: it feels no buoyancy, and its thin edges are safer with the plain fluxes.
  template <class Law, class State, class Fields, class Fluxes>
  static void adjust_point_flux([[maybe_unused]] const Law &law, [[maybe_unused]] const State &q0,
                                [[maybe_unused]] const Fields &a0, [[maybe_unused]] const State &q,
                                [[maybe_unused]] const Fields &a, [[maybe_unused]] Fluxes &fluxes)
  {
    if constexpr (constexpr int energy = Law::energy_component; energy > 0) {
      using Number = typename State::value_type;
      const auto momentum = q0.template part<Law::dimension>(1);
      const Number inertia = dot(one_over(q0[0]) * momentum, momentum);
      const Number share =
          median(1. - quotient_or(inertia, Number(law.static_pressure(q0)), Number(1.)), Number(0.),
                 Number(1.));
      State carried = q - q0;
      carried[energy] += law.static_pressure(q) - law.static_pressure(q0);
      const auto inverse = one_over(0.5 * (q[0] + q0[0]));
      unroll<Law::dimension>([&](const int d) {
        // The difference of the velocities to second order. It stays small beside a vacuum.
        const auto faster = inverse * ((inverse * q0[0]) * q[1 + d] - (inverse * q[0]) * q0[1 + d]);
        fluxes[d] -= (share * faster) * carried;
        fluxes[d][energy] -=
            share * (q[1 + d] - q0[1 + d]) * (law.potential(a) - law.potential(a0));
      });
    }
  }
};

/// Whether `make_law` compiles an equation under gravity too.
template <class Law, class = void>
constexpr bool allows_gravity = false;

template <class Law>
constexpr bool allows_gravity<Law, std::enable_if_t<Law::allows_gravity>> =
    Law::n_given_fields == 0;

/// The Model::recipe of such an equation.
template <int dim>
struct OwnGas
{
  std::shared_ptr<const ConservationLaw<dim>> under_gravity;
};
} // namespace ActiveFlux::internal
