#include <active_flux/time/step_control.h>

namespace ActiveFlux::internal
{
namespace
{
/// The longest step up to `dt` that divides the time that is left. A short last step would give the
/// point values an error that jumps from mesh to mesh, and blur their order.
double evenly(const double dt, const double left)
{
  const double n_steps = std::ceil(left / dt * (1. - 1e-10));
  return n_steps >= 1. && n_steps < 1e9 ? left / n_steps : dt;
}
} // namespace

template <int dim>
StepControl<dim>::StepControl(const Topology<dim> &topology, const Scheme &scheme,
                              const Abilities &abilities, const Kernel<dim> &kernel,
                              History &history)
    : speeds(topology.mesh.is_along_axes ? Speeds::along_axes : Speeds::in_any_direction),
      scheme(scheme), kernel(kernel), history(history),
      cfl_distance(*scheme.cfl * topology.cfl_length),
      is_guarded_scalar(scheme.safeguard && abilities.is_scalar_law),
      has_bounds(is_guarded_scalar && !abilities.has_source)
{}

template <int dim>
void StepControl<dim>::start_from(const Extremes &state)
{
  if (history.bounds.empty() || !within_bounds(state.range, {}, tuning::negligible_change))
    history.bounds.include(state.range);
}

template <int dim>
double StepControl<dim>::speed_of(const Extremes &state) const
{
  if (!is_guarded_scalar)
    return state.max_speed;
  // The speed of a law that is not convex peaks inside the range.
  constexpr int n = tuning::speed_samples;
  std::array<double, n> values;
  for (int i = 0; i < n; ++i)
    values[i] = state.range.lower + (state.range.upper - state.range.lower) * (i * (1. / (n - 1)));
  return kernel.measure({values.data(), 1, n, 1}, n, speeds).max_speed;
}

template <int dim>
double StepControl<dim>::cfl_step(const Extremes &state) const
{
  return cfl_distance / speed_of(state);
}

template <int dim>
double StepControl<dim>::first_guess(Extremes state, PrescribedStates<dim> &prescribed,
                                     const double time, const double end_time) const
{
  state.include(prescribed.at(time).extremes);
  double dt = std::min({cfl_step(state), history.accurate_step, end_time - time});
  if (scheme.maximum_step > 0.)
    dt = std::min(dt, scheme.maximum_step);
  return scheme.safeguard ? evenly(dt, end_time - time) : dt;
}

// Smooth flow rarely leaves the admissible states of a system, so the safeguard attends to it only
// for some steps after it has. The same goes for a scalar that takes Runge-Kutta stages, since
// these overshoot a smooth extremum although the whole step does not.
template <int dim>
bool StepControl<dim>::guards_everywhere() const
{
  return (is_guarded_scalar && scheme.evolution != Evolution::flux_splitting) ||
         history.steps < history.wary_until;
}

template <int dim>
Limits StepControl<dim>::limits(const Extremes &state, const double dt) const
{
  return {has_bounds ? history.bounds : state.range, speed_of(state), cfl_distance / dt,
          guards_everywhere(),
          guards_everywhere() ? range_to_keep(state.range) : Limits::unbounded};
}

template <int dim>
Range StepControl<dim>::range_to_keep(const Range &values) const
{
  if (has_bounds)
    return history.bounds;
  if (is_guarded_scalar && values.lower >= 0.)
    return {0., Limits::unbounded.upper};
  if (is_guarded_scalar && values.upper <= 0.)
    return {Limits::unbounded.lower, 0.};
  return Limits::unbounded;
}

template <int dim>
std::optional<double> StepControl<dim>::judge(const Extremes &before, const Extremes &after,
                                              const double dt)
{
  constexpr double rounding = 32. * std::numeric_limits<double>::epsilon();
  // If a scalar changes its sign although transport is guarded, its source has done that.
  const Range kept = range_to_keep(before.range);
  const bool loses_sign = !has_bounds && !guards_everywhere() &&
                          (after.range.lower < kept.lower || after.range.upper > kept.upper);
  if (!after.are_admissible || loses_sign ||
      (has_bounds && !within_bounds(after.range, before.range, rounding))) {
    if (guards_everywhere())
      return 0.5 * dt;
    history.wary_until = history.steps + tuning::guarded_steps;
    return dt;
  }
  if (scheme.safeguard && dt > tuning::allowed_speed_growth * cfl_step(after))
    return std::max(cfl_step(after), 0.25 * dt);
  return std::nullopt;
}

template <int dim>
bool StepControl<dim>::within_bounds(const Range &range, Range excused,
                                     const double tolerance) const
{
  excused.include(history.bounds);
  const double slack = tolerance * excused.magnitude();
  return range.lower >= excused.lower - slack && range.upper <= excused.upper + slack;
}

template class StepControl<1>;
template class StepControl<2>;
template class StepControl<3>;
} // namespace ActiveFlux::internal
