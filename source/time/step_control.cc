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
  double dt = cfl_step(state);
  if (!prescribed.empty()) {
    // A state at rest allows any step, but the boundary may come to life in the meantime.
    constexpr int n_looks = tuning::boundary_samples;
    dt = std::min(dt, end_time - time);
    for (int look = 1; dt > 2. * history.last_step && look <= n_looks; ++look) {
      state.include(prescribed.at(time + dt * look / n_looks).extremes);
      if (cfl_step(state) < 0.5 * dt)
        look = 0;
      dt = std::min(dt, cfl_step(state));
    }
  }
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
          guards_everywhere(), has_bounds && guards_everywhere()};
}

template <int dim>
std::optional<double> StepControl<dim>::judge(const Extremes &before, const Extremes &after,
                                              const double dt)
{
  constexpr double rounding = 32. * std::numeric_limits<double>::epsilon();
  if (!after.are_admissible ||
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
