#include <active_flux/diffusion/tuning.h>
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
                              const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
                              Kernel<dim> &kernel, History &history)
    : speeds(topology.mesh.is_along_axes ? Speeds::along_axes : Speeds::in_any_direction),
      equation(law.abilities()), scheme(scheme), kernel(kernel), history(history),
      cfl_length(topology.cfl_length),
      guards_range(scheme.safeguard && equation.has_maximum_principle),
      has_bounds(scheme.safeguard && equation.keeps_range(topology.is_radial())),
      has_moving_bounds(has_bounds && law.field_values() && !law.field_values()->is_steady),
      has_walls(has_kind(boundaries, is_wall))
{
  if (law.model().flux_domain)
    flux_domain = law.model().flux_domain(law, topology);
  check_initial(history.bounds);
}

template <int dim>
void StepControl<dim>::check_initial(const Range &values) const
{
  if (flux_domain && history.steps == 0)
    if (const std::string fault = flux_domain->fault_in(values); !fault.empty())
      throw InputError(fault, "Initial condition/Function expression");
}

template <int dim>
void StepControl<dim>::start_from(const Extremes &state)
{
  check_initial(state.range());
  if (history.bounds.empty() || !within_bounds(state.range(), {}, tuning::negligible_change))
    history.bounds.include(state.range());
}

template <int dim>
void StepControl<dim>::let_in(const Range &values)
{
  if (flux_domain)
    if (const std::string fault = flux_domain->fault_in(values); !fault.empty())
      throw RunError("in the prescribed state, " + fault);
  history.bounds.include(values);
}

template <int dim>
double StepControl<dim>::speed_of(const Extremes &state) const
{
  if (!flux_domain)
    return state.max_speed;
  const auto bounds = has_bounds && !has_walls ? std::optional(history.bounds) : std::nullopt;
  return flux_domain->fit_kernel(kernel, state, bounds, guards_range, speeds);
}

template <int dim>
void StepControl<dim>::expect_diffusion(const double largest_rate)
{
  explicit_rate = largest_rate / tuning::explicit_diffusion;
  has_implicit_terms = true;
}

template <int dim>
bool StepControl<dim>::turns_explicit(const Extremes &state, const double dt)
{
  if (!std::exchange(has_implicit_terms, false))
    return false;
  has_implicit_terms = dt > tuning::implicit_cost * cfl_step(state);
  return !has_implicit_terms;
}

template <int dim>
bool StepControl<dim>::may_be_implicit(const Extremes &state) const
{
  return 2. * explicit_rate * cfl_distance() > tuning::implicit_cost * speed_of(state);
}

template <int dim>
std::optional<double> StepControl<dim>::judge_diffusion(double cfl_number, const double dt)
{
  // One explicit step can lead to an implicit one. A step that was short for another reason says
  // nothing against longer ones.
  const double most_growth = has_implicit_terms ? 4. : 2. * tuning::implicit_cost;
  if (!expects_smooth_flow())
    cfl_number *= tuning::second_order_shortening;
  history.diffusion_step = cfl_number * most_growth > 1.
                               ? dt / cfl_number
                               : std::max(history.diffusion_step, most_growth * dt);
  if (has_implicit_terms && cfl_number > tuning::most_diffusive_cfl)
    return history.diffusion_step;
  return std::nullopt;
}

template <int dim>
bool StepControl<dim>::expects_smooth_flow() const
{
  return (scheme.order > 3 || has_implicit_terms) && !has_moving_bounds &&
         history.steps >= std::max(history.wary_until, history.rough_until);
}

template <int dim>
bool StepControl<dim>::heeds_roughness() const
{
  return scheme.order > 3 || equation.has_diffusion ||
         (dim > 1 && scheme.safeguard && scheme.evolution != Evolution::flux_splitting);
}

template <int dim>
void StepControl<dim>::note_roughness()
{
  history.rough_until = history.steps + tuning::rough_steps;
}

// The limiter takes from the flux of an evolution operator what it has gathered from across the
// corners of a cell. Without that, longer steps than the first-order flux allows break an oblique
// jump into stripes.
template <int dim>
double StepControl<dim>::cfl_distance() const
{
  constexpr double first_order_cfl = 0.5;
  if (scheme.order == 3 && heeds_roughness() && history.steps < history.rough_until)
    return std::min(*scheme.cfl, first_order_cfl) * cfl_length;
  return (expects_smooth_flow() ? *scheme.cfl : guarded_cfl(scheme)) * cfl_length;
}

template <int dim>
double StepControl<dim>::cfl_step(const Extremes &state) const
{
  return cfl_distance() /
         (speed_of(state) + (has_implicit_terms ? 0. : explicit_rate * cfl_distance()));
}

template <int dim>
double StepControl<dim>::first_guess(Extremes state, PrescribedStates<dim> &prescribed,
                                     const double time, const double end_time) const
{
  state.include(prescribed.at(time).extremes);
  double dt = std::min({cfl_step(state), history.accurate_step, end_time - time});
  if (has_implicit_terms)
    dt = std::min(dt, history.diffusion_step);
  if (scheme.maximum_step > 0.)
    dt = std::min(dt, scheme.maximum_step);
  return scheme.safeguard ? evenly(dt, end_time - time) : dt;
}

// Smooth flow rarely leaves the admissible states of a system, so the safeguard attends to it only
// for some steps after it has. The same goes for a scalar whose Runge-Kutta stages are limited,
// since these overshoot a smooth extremum although the whole step does not.
template <int dim>
bool StepControl<dim>::guards_everywhere() const
{
  return (guards_range && scheme.evolution != Evolution::flux_splitting) ||
         (has_bounds && expects_smooth_flow()) || history.steps < history.wary_until;
}

template <int dim>
Limits StepControl<dim>::limits(const Extremes &state, const double dt) const
{
  return {has_bounds ? history.bounds : state.range(), speed_of(state), cfl_distance() / dt,
          guards_everywhere(),
          guards_everywhere() ? range_to_keep(state.range()) : Limits::unbounded};
}

template <int dim>
Range StepControl<dim>::range_to_keep(const Range &values) const
{
  if (has_bounds)
    return history.bounds;
  if (guards_range && values.lower >= 0.)
    return {0., Limits::unbounded.upper};
  if (guards_range && values.upper <= 0.)
    return {Limits::unbounded.lower, 0.};
  return Limits::unbounded;
}

// A source of fluid dilutes or thickens a tracer, which then keeps only its sign.
template <int dim>
std::vector<Range> StepControl<dim>::tracer_bounds(const Extremes &state) const
{
  std::vector<Range> all;
  for (std::size_t c = state.lowest.size() - equation.n_tracers; c < state.lowest.size(); ++c) {
    Range range = {state.lowest[c], state.highest[c]};
    range.include({history.lowest[c], history.highest[c]});
    if (range.empty())
      range.include(0.);
    if (equation.has_mass_source)
      range = {range.lower >= 0. ? 0. : Limits::unbounded.lower, Limits::unbounded.upper};
    all.push_back(range);
  }
  return all;
}

template <int dim>
bool StepControl<dim>::keeps_tracers(const Extremes &before, const Extremes &after) const
{
  std::size_t c = before.lowest.size() - equation.n_tracers;
  for (const Range &bounds : tracer_bounds(before)) {
    const double slack =
        tuning::tracer_rounding * Range{history.lowest[c], history.highest[c]}.magnitude();
    if (scheme.safeguard &&
        (after.lowest[c] < bounds.lower - slack || after.highest[c] > bounds.upper + slack))
      return false;
    ++c;
  }
  return true;
}

template <int dim>
std::optional<double> StepControl<dim>::judge(const Extremes &before, const Extremes &after,
                                              const double dt)
{
  constexpr double rounding = 32. * std::numeric_limits<double>::epsilon();
  // If a scalar changes its sign although transport is guarded, its source has done that.
  const Range kept = range_to_keep(before.range());
  const bool loses_sign = !has_bounds && !guards_everywhere() &&
                          (after.range().lower < kept.lower || after.range().upper > kept.upper);
  if (!after.are_admissible || loses_sign || !keeps_tracers(before, after) ||
      (has_bounds && !within_bounds(after.range(), before.range(), rounding))) {
    if (guards_everywhere() && !expects_smooth_flow())
      return 0.5 * dt;
    const double distance = cfl_distance();
    history.wary_until = history.steps + tuning::guarded_steps;
    return dt * (cfl_distance() / distance);
  }
  return scheme.safeguard ? step_for(after, dt) : std::nullopt;
}

template <int dim>
std::optional<double> StepControl<dim>::step_for(const Extremes &waves, const double dt) const
{
  const double allowed = cfl_step(waves);
  if (dt > tuning::allowed_speed_growth * allowed)
    return std::max(allowed, 0.25 * dt);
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
