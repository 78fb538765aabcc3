#pragma once

#include <active_flux/numerics/module.h>
#include <active_flux/physics/scalar/boundary_state.h>
#include <active_flux/physics/scalar/bounds.h>
#include <active_flux/physics/scalar/continued_flux.h>
#include <active_flux/physics/scalar/fixpoint.h>
#include <active_flux/physics/scalar/inflection.h>
#include <active_flux/physics/scalar/sensor.h>

namespace ActiveFlux::internal
{
template <class Law, class Grid>
class ScalarHooks;

template <int dim>
void describe_scalar_law(Abilities &abilities, Model<dim> &model);

/// The physics module of scalar laws; see numerics/module.h. Their solutions stay within the range
/// of the data, and their characteristics are straight.
struct ScalarModule : PlainModule
{
  template <class Law, class Grid>
  using Hooks = ScalarHooks<Law, Grid>;

  template <class Law>
  static void describe(const Law & /*law*/, Abilities &abilities, Model<Law::dimension> &model)
  {
    describe_scalar_law(abilities, model);
  }

  static constexpr bool is_isotropic = true;

  /// The bounds keep false extrema in check, and shocks are a tenth sharper without it.
  static constexpr bool asks_curvature_across = false;

  template <class Law>
  using Set = ScalarBounds<Law>;

  template <class Law>
  using TroubleSensor = ScalarSensor<Law>;

  /// Around an inflection, only a monotone flux is known to select the right compound wave.
  template <class Law, class State, class Direction>
  static State checked_flux(const Law &law, const State &flux,
                            const std::array<State, 2> &far_points,
                            const LaxFriedrichs<State> &first_order, const Direction &normal)
  {
    const std::array values = {far_points[0], first_order.left.q, first_order.right.q,
                               far_points[1]};
    return select(has_inflection(law, values, normal), first_order.flux(), flux);
  }

  template <class Law, class Data, class State, class Number>
  static State evolve(const Law &law, const Data &q0, const State &here,
                      const std::array<State, 2> &neighbours, const Number &t,
                      const EntropyFix &fix)
  {
    return fixpoint(
        law, [&](const Values<1, Number> &offset) { return q0(offset[0]); }, here, neighbours, t,
        fix);
  }

  static constexpr bool has_straight_characteristics = true;

  template <class Law>
  static void continue_flux(Law &law, const FluxContinuation &continuation)
  {
    internal::continue_flux(law, continuation);
  }

  static constexpr bool closes_curved_walls = false;

  template <class Law, class State, class Direction>
  static State boundary_state(const AdmissibleSet<Law> &set, const State &inner, const State &given,
                              const Direction &normal)
  {
    return scalar_boundary_state(set.law, inner, given, normal);
  }
};
} // namespace ActiveFlux::internal
