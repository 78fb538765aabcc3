#pragma once

#include <active_flux/equations/model.h>
#include <active_flux/numerics/boundary_state.h>
#include <active_flux/numerics/predictor.h>
#include <active_flux/numerics/quickest.h>
#include <active_flux/numerics/sensor.h>

namespace ActiveFlux::internal
{
struct FluxContinuation;

template <class Law, class Grid>
class PlainHooks;

/// A *physics module* is a struct that tells the general scheme what is particular to one kind of
/// equations. This one is that of a plain system of conservation laws. The modules in physics/
/// derive from it, and hide the members that they change. A module has three kinds of members:
///
/// - constants and pure functions of states, which the numerics call;
/// - `Hooks`, the parts that it adds to a stage, which operators/hooks.h lists;
/// - `describe`, which sets the hooks for the code above the kernels, listed in equations/model.h.
///
/// In the functions, `q` is a conserved state and `a` are the given fields at its position.
struct PlainModule
{
  template <class Law, class Grid>
  using Hooks = PlainHooks<Law, Grid>;

  template <class Law>
  static void describe(const Law & /*law*/, Abilities & /*abilities*/,
                       Model<Law::dimension> & /*model*/)
  {}

  // Waves and the limiter.

  /// Whether the largest speed in any direction is that of the flow plus that of sound.
  static constexpr bool is_isotropic = false;

  /// Whether differences in component 0 drive slow flow. The limiter then treats all waves but
  /// sound as it does shear waves.
  template <class Law>
  static constexpr bool has_slow_contacts = false;

  /// Whether an extremum at the midpoint of a face needs the curvature across the face too. The
  /// cells beside a jump that runs along the normal curve as well, but hold no extremum.
  static constexpr bool asks_curvature_across = true;

  /// Whether a step of order 4 follows the mean of the wave speeds along the axes, and not the
  /// largest. In a fast stream along an axis, such a step is longer.
  static constexpr bool steps_by_mean_speed = false;

  template <class Law>
  using Set = AdmissibleStates<Law>;

  template <class Law>
  using TroubleSensor = Sensor<Law>;

  /// The last word on a `flux` that `limit_flux` has found from the other arguments.
  template <class Law, class State, class Direction>
  static State
  checked_flux(const Law & /*law*/, const State &flux, const std::array<State, 2> & /*far_points*/,
               const LaxFriedrichs<State> & /*first_order*/, const Direction & /*normal*/)
  {
    return flux;
  }

  /// The evolution operator of the paper that suits the law best in 1D; see numerics/predictor.h.
  template <class Law, class Data, class State, class Number>
  static State evolve(const Law &law, const Data &q0, const State &here,
                      const std::array<State, 2> & /*neighbours*/, const Number &t,
                      const EntropyFix & /*fix*/)
  {
    return predictor(law, q0, here, t);
  }

  /// Whether that is the fixpoint operator.
  static constexpr bool has_straight_characteristics = false;

  /// Tells the law in a kernel where to evaluate its flux; see time/flux_domain.h.
  template <class Law>
  static void continue_flux(Law & /*law*/, const FluxContinuation & /*continuation*/)
  {}

  // Sources.

  /// If so, sources skip the empty places, and `restrained(law, transported, value, largest
  /// density)` has the last word on the value that a source leads to. The point limiter then bounds
  /// the velocity too.
  static constexpr bool fluid_can_be_absent = false;

  // Boundaries. The normal points outward.

  /// Whether points on a curved wall get the closure of operators/bent_walls.h, and not an image.
  static constexpr bool closes_curved_walls = true;

  /// The solution on a prescribed boundary of the Riemann problem between two states.
  template <class Law, class State, class Direction>
  static State boundary_state(const AdmissibleSet<Law> &set, const State &inner, const State &given,
                              const Direction &normal)
  {
    const std::optional<State> linearised =
        linearised_boundary_state(set.law, inner, given, normal, tuning::moderate_wave);
    return linearised && set.contains(*linearised)
               ? *linearised
               : computed_boundary_state(set, inner, given, normal);
  }

  /// The outward flux of the cell with the average `inner`, if that solution is `on_boundary`.
  template <class Law, class State, class Direction>
  static State boundary_flux(const AdmissibleSet<Law> &set, const State & /*inner*/,
                             const State &on_boundary, const Direction &normal)
  {
    return along(set.law.flux(on_boundary), normal);
  }

  // States at rest; doc/balance.md has the scheme.

  /// Whether the law has states at rest that vary with its given fields, and that the scheme is to
  /// keep. The fields are then stored in the state, with their averages.
  static constexpr bool is_well_balanced = false;

  /// The flux in the state `q`, as it counts around a node with the state `q0`. At that node, its
  /// divergence must be that of the true flux, less any force of the module.
  template <class Law, class State, class Fields>
  static auto flux_around(const Law &law, const State & /*q0*/, const Fields & /*a0*/,
                          const State &q, const Fields &a)
  {
    return law_at(law, a).flux(q);
  }

  /// Changes that flux where it advances the point with the state `q0`, by terms whose derivatives
  /// vanish at that point.
  template <class Law, class State, class Fields, class Fluxes>
  static void adjust_point_flux(const Law & /*law*/, const State & /*q0*/, const Fields & /*a0*/,
                                const State & /*q*/, const Fields & /*a*/, Fluxes & /*fluxes*/)
  {}

  /// What states at rest differ from by a constant at most. It is linear in `a`.
  template <class State, class Law, class Fields>
  static State background(const Law & /*law*/, const Fields & /*a*/)
  {
    return State::zero();
  }

  /// A difference of states, without what a state at rest would have where the fields differ by
  /// `da`.
  template <class Law, class State, class Fields>
  static State beyond_rest(const Law & /*law*/, const State & /*q*/, const Fields & /*a*/,
                           const State &dq, const Fields & /*da*/)
  {
    return dq;
  }

  /// An admissible state where the fields are `there`, as fast as `q` and in balance with it.
  template <class Law, class State, class Fields>
  static State carried(const Law & /*law*/, const State &q, const Fields & /*a*/,
                       const Fields & /*there*/)
  {
    return q;
  }

  /// The same, as the limiters compare it with the states `there`.
  template <class Law, class State, class Fields>
  static State compared(const Law &law, const State &q, const Fields &a, const Fields &there)
  {
    return ModuleOf<Law>::carried(law, q, a, there);
  }
};

/// The module's `flux_around`, with the non-conservative product of the law.
template <class Law, class State, class Fields>
auto flux_around(const Law &law, const State &q0, const Fields &a0, const State &q, const Fields &a)
{
  auto fluxes = ModuleOf<Law>::flux_around(law, q0, a0, q, a);
  add_product(law, q0, q, fluxes);
  return fluxes;
}
} // namespace ActiveFlux::internal
