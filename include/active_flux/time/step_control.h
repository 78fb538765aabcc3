#pragma once

#include <active_flux/time/flux_domain.h>
#include <active_flux/time/history.h>
#include <active_flux/time/prescribed_states.h>

namespace ActiveFlux::internal
{
/// Chooses the length of a step, and judges its result.
template <int dim>
class StepControl
{
public:
  /// All arguments must outlive it.
  StepControl(const Topology<dim> &topology, const Scheme &scheme, const ConservationLaw<dim> &law,
              const Boundaries<dim> &boundaries, Kernel<dim> &kernel, History &history);

  /// The speeds that decide the step on this mesh.
  const Speeds speeds;

  /// Widens the bounds of a scalar to a state that the steps start from.
  void start_from(const Extremes &state);

  /// Widens them to the values on a prescribed boundary.
  void let_in(const Range &values);

  /// The first length to try for a step from a state, which does not pass `end_time` by much.
  double first_guess(Extremes state, PrescribedStates<dim> &prescribed, double time,
                     double end_time) const;

  /// Starts a step whose viscous terms let modes decay at up to this rate. They are implicit at
  /// first.
  void expect_diffusion(double largest_rate);
  bool is_implicit() const { return has_implicit_terms; }

  /// Makes them explicit for the rest of the step if an implicit one of the length `dt` would cost
  /// more, and returns whether it has done so now.
  bool turns_explicit(const Extremes &state, double dt);

  /// Whether the next steps may be implicit, so that `judge_diffusion` must see this one.
  bool may_be_implicit(const Extremes &state) const;

  /// Nothing if a step with this diffusive CFL number is accepted, else the length to try next.
  std::optional<double> judge_diffusion(double cfl_number, double dt);

  /// Whether the next attempt takes an accurate method, whose stages are not limited; else it takes
  /// the strongly stable one. Order 3 has one only for implicit viscous terms.
  bool expects_smooth_flow() const;

  /// Whether the next steps depend on whether this one has needed the limiter.
  bool heeds_roughness() const;

  /// Makes the next steps take the strongly stable method, or a shorter length.
  void note_roughness();

  /// What the safeguard may rely on in a stage. `state` includes the prescribed states.
  Limits limits(const Extremes &state, double dt) const;

  /// What the concentration of each tracer is kept within.
  std::vector<Range> tracer_bounds(const Extremes &state) const;

  /// Nothing if a step of the length `dt` is accepted, else the length to try next.
  std::optional<double> judge(const Extremes &before, const Extremes &after, double dt);

  /// A shorter step to try if some `waves` are too fast for one of the length `dt`; else nothing.
  std::optional<double> step_for(const Extremes &waves, double dt) const;

  /// The largest speed; for a guarded range, of any value in it. This also fits the flux of the
  /// kernel to the state, for what follows.
  double speed_of(const Extremes &state) const;

  /// The step that the waves allow, together with any explicit viscous terms.
  double cfl_step(const Extremes &state) const;

private:
  void check_initial(const Range &values) const;

  bool guards_everywhere() const;

  /// How far the fastest wave may go in a step.
  double cfl_distance() const;

  /// What transport is to keep a scalar within that now has these values.
  Range range_to_keep(const Range &values) const;

  /// Whether `range` lies within the bounds or `excused`, up to a relative tolerance.
  bool within_bounds(const Range &range, Range excused, double tolerance) const;

  bool keeps_tracers(const Extremes &before, const Extremes &after) const;

  const Abilities equation;
  const Scheme &scheme;
  Kernel<dim> &kernel;
  History &history;
  double cfl_length;
  double explicit_rate = 0.; ///< One over the step that explicit viscous terms alone would allow.
  bool has_implicit_terms = false;
  bool guards_range; ///< Whether the limiter is on, and the law has a maximum principle.

  bool has_bounds; ///< A source or a converging flow takes a scalar out of the range of its data.

  /// With a velocity that changes in time, the mean fluxes of a step have no first-order ones to be
  /// drawn towards, so each stage is limited.
  bool has_moving_bounds;

  bool has_walls; ///< The mirror images beyond them may lie outside of the bounds.
  std::unique_ptr<FluxDomain<dim>> flux_domain; ///< Null unless the physics module gives one.
};
} // namespace ActiveFlux::internal
