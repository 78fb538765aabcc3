#include <active_flux/base/exceptions.h>
#include <active_flux/schemes/prescribed_states.h>
#include <active_flux/schemes/stepper.h>

#include <numeric>

namespace ActiveFlux
{
using namespace internal;

namespace
{
/// A stage of a method in the form of Shu and Osher. Times are fractions of the step.
struct StageRule
{
  double base_weight; ///< Of the state at the start of the step.
  double flux_time;   ///< When the fluxes see the boundary.
  double end_time;    ///< When the result holds.
};

/// An evolution operator needs one stage. Flux splitting takes the three of the strong-stability-
/// preserving Runge-Kutta method of Shu and Osher (1988).
std::vector<StageRule> stage_rules(const Evolution evolution)
{
  if (evolution == Evolution::flux_splitting)
    return {{0., 0., 1.}, {0.75, 1., 0.5}, {1. / 3., 0.5, 1.}};
  return {{0., 0.5, 1.}};
}

/// The longest step up to `dt` that divides the time that is left. A short last step would give the
/// point values an error that jumps from mesh to mesh, and blur their order.
double evenly(const double dt, const double left)
{
  const double n_steps = std::ceil(left / dt * (1. - 1e-10));
  return n_steps >= 1. && n_steps < 1e9 ? left / n_steps : dt;
}

template <int dim>
std::unique_ptr<Path<dim>> make_path(const Problem<dim> &problem)
{
  if constexpr (dim == 2)
    if (!problem.layout.topology->box)
      return make_mesh_path(problem);
  return make_box_path(problem);
}
} // namespace

template <int dim>
class Stepper<dim>::Implementation
{
public:
  Implementation(const Layout<dim> &layout, std::shared_ptr<const ConservationLaw<dim>> the_law,
                 Boundaries<dim> the_boundaries, const Scheme &choices, const History &history)
      : layout(layout), law(std::move(the_law)), boundaries(std::move(the_boundaries)),
        scheme(resolve(choices, law->abilities())), history(history), limited(layout.n_points(), 0),
        kernel(law->make_kernel(scheme)),
        problem{
            layout,
            *law,
            boundaries,
            scheme,
            *kernel,
            layout.topology->mesh.is_along_axes ? Speeds::along_axes : Speeds::in_any_direction},
        ranks(layout.topology->ranks), path(make_path(problem)),
        prescribed(problem, path->prescribed_positions()), rules(stage_rules(scheme.evolution)),
        is_guarded_scalar(scheme.safeguard && law->abilities().is_scalar_law),
        has_bounds(is_guarded_scalar && !law->abilities().has_source)
  {
    this->history.outflow.resize(layout.n_components, 0.);
  }

  double advance(double *state, double time, const double end_time,
                 const std::function<bool(double)> &keep_going)
  {
    const bool converts = layout.means == Means::reference && layout.topology->mesh.has_skew;
    path->equalise_copies(state);
    if (converts)
      layout.convert_means(state, Means::physical);

    const std::uint64_t steps_before = history.steps;
    const auto hand_back = [&] {
      if (history.steps > steps_before)
        path->store(current, state);
      if (converts)
        layout.convert_means(state, Means::reference);
    };
    try {
      Survey survey = begin(state, time);
      for (bool going = time < end_time; going;) {
        time = step(survey, time, end_time);
        going = (!keep_going || keep_going(time)) && time < end_time;
      }
    } catch (...) {
      hand_back();
      throw;
    }
    hand_back();
    return time;
  }

  const Layout<dim> &layout;
  std::shared_ptr<const ConservationLaw<dim>> law;
  Boundaries<dim> boundaries;
  Scheme scheme;
  History history;
  std::vector<char> limited;

private:
  Survey begin(const double *state, const double time)
  {
    prescribed.forget();
    Survey survey;
    for (const bool are_points : {true, false}) {
      const auto slice = are_points ? layout.point(0) : layout.average(0);
      survey.include(survey_in_parts(
          slice.stride, slice.stride, [&](const std::size_t first, const int length) {
            return survey_run(problem, {state + slice.first + first, slice.stride, length},
                              are_points);
          }));
    }
    combine(ranks, survey);
    if (!survey.is_sound)
      throw RunError(text("at t = ", time, ", ", describe_fault(state)));
    path->load(state, current);
    if (history.bounds.empty() || !within_bounds(survey.range, {}, 1e-9))
      history.bounds.include(survey.range);
    return survey;
  }

  /// Takes one step, and replaces the survey by that of the result.
  double step(Survey &survey, const double time, const double end_time)
  {
    constexpr int max_attempts = 40;
    double dt = first_guess(survey, time, end_time);
    if (scheme.safeguard)
      dt = evenly(dt, end_time - time);
    for (int attempt = 1;; ++attempt, ++history.retries) {
      // A step may grow by a rounding error rather than leave a sliver.
      const bool reaches_end = dt * (1. + 1e-10) >= end_time - time;
      if (reaches_end)
        dt = end_time - time;
      if (!(time + dt > time))
        throw RunError(text("at t = ", time, ", the time step has collapsed to ", dt,
                            ": the largest wave speed is ", speed_of(survey)));

      const StageResult result = try_step(survey, time, dt);
      const double shorter = judge(survey, result.survey, dt);
      if (shorter >= dt) {
        record(result, dt);
        survey = result.survey;
        current = next();
        return reaches_end ? end_time : time + dt;
      }
      if (!scheme.safeguard || attempt == max_attempts)
        throw RunError(text("in the step from t = ", time, " to ", time + dt, ", ",
                            describe_failure(result.survey)));
      if (is_admissible(survey, result.survey) || guards_everywhere())
        dt = shorter;
      else
        history.wary_until = history.steps + wary_steps;
    }
  }

  /// Smooth flow rarely leaves the admissible states of a system, so the safeguard attends to it
  /// only for some steps after it has. The same goes for a scalar that takes Runge-Kutta stages,
  /// since these overshoot a smooth extremum although the whole step does not.
  bool guards_everywhere() const
  {
    return (is_guarded_scalar && rules.size() == 1) || history.steps < history.wary_until;
  }
  static constexpr int wary_steps = 32;

  double speed_of(const Survey &survey) const
  {
    return is_guarded_scalar ? kernel->max_speed(survey.range, problem.speeds) : survey.max_speed;
  }

  double cfl_step(const Survey &survey) const
  {
    return *scheme.cfl * layout.topology->cfl_length / speed_of(survey);
  }

  double first_guess(Survey survey, const double time, const double end_time)
  {
    if (prescribed.empty())
      return cfl_step(survey);

    // A state at rest allows any step, but the boundary may come to life in the meantime.
    survey.include(prescribed.at(time).survey);
    double dt = std::min(cfl_step(survey), end_time - time);
    constexpr int n_looks = 32;
    for (int look = 1; dt > 2. * history.last_step && look <= n_looks; ++look) {
      survey.include(prescribed.at(time + dt * look / n_looks).survey);
      if (cfl_step(survey) < 0.5 * dt)
        look = 0;
      dt = std::min(dt, cfl_step(survey));
    }
    return dt;
  }

  StageResult try_step(Survey survey, const double time, const double dt)
  {
    if (scheme.safeguard)
      std::fill(limited.begin(), limited.end(), 0);
    StageResult total = {{}, Components(layout.n_components, 0.)};
    int in = current;
    for (std::size_t s = 0; s < rules.size(); ++s) {
      const StageRule &rule = rules[s];
      const double stage_time = time + rule.flux_time * dt;
      const auto &during = prescribed.at(stage_time);
      const auto &after = prescribed.at(time + rule.end_time * dt);
      for (const Survey &boundary : {during.survey, after.survey}) {
        history.bounds.include(boundary.range);
        survey.include(boundary);
      }
      const Limits limits = {has_bounds ? history.bounds : survey.range, speed_of(survey),
                             *scheme.cfl * layout.topology->cfl_length / dt, guards_everywhere(),
                             has_bounds && guards_everywhere()};
      const int out = s % 2 == 0 ? next() : 2;
      const StageResult result =
          path->advance({in, current, out, rule.base_weight, stage_time, dt, limits,
                         s + 1 == rules.size(), limited.data(), &during.states, &after.states});
      total.survey = result.survey;
      for (int c = 0; c < layout.n_components; ++c)
        total.outflow[c] = (1. - rule.base_weight) * (total.outflow[c] + result.outflow[c]);
      in = out;
    }
    combine(ranks, total.survey);
    return total;
  }

  bool is_admissible(const Survey &before, const Survey &after) const
  {
    constexpr double rounding = 32. * std::numeric_limits<double>::epsilon();
    return after.is_sound && (!has_bounds || within_bounds(after.range, before.range, rounding));
  }

  /// Returns `dt` if a step of this length has succeeded, else the length to try next.
  double judge(const Survey &before, const Survey &after, const double dt) const
  {
    if (!is_admissible(before, after))
      return 0.5 * dt;
    // The waves that a jump sends out can be much faster than those of the states beside it.
    constexpr double growth = 1.25;
    if (scheme.safeguard && dt > growth * cfl_step(after))
      return std::max(cfl_step(after), 0.25 * dt);
    return dt;
  }

  /// Whether `range` lies within the bounds or `excused`, up to a relative tolerance.
  bool within_bounds(const Range &range, Range excused, const double tolerance) const
  {
    excused.include(history.bounds);
    const double slack = tolerance * excused.magnitude();
    return range.lower >= excused.lower - slack && range.upper <= excused.upper + slack;
  }

  void record(const StageResult &result, const double dt)
  {
    std::array<double, max_components + 1> sums = {};
    if (scheme.safeguard)
      sums[0] = std::accumulate(limited.begin(), limited.end(), 0);
    std::copy(result.outflow.begin(), result.outflow.end(), &sums[1]);
    ranks.sum(sums.data(), 1 + layout.n_components);
    history.limited_points += static_cast<std::uint64_t>(sums[0]);
    add(history.outflow, dt, {&sums[1], &sums[1] + layout.n_components});
    history.last_step = dt;
    ++history.steps;
    history.cell_updates += layout.topology->n_cells;
    history.point_updates += layout.topology->n_points;
  }

  /// Names the first state that is not admissible.
  std::string describe_fault(const double *state) const
  {
    std::string fault;
    for (std::size_t i = 0; fault.empty() && i < layout.n_points() + layout.n_cells(); ++i)
      if (const Components q = layout.read(state, layout.place(i)); !law->is_admissible(q))
        fault = text(i < layout.n_points() ? "in a point value, " : "in a cell average, ",
                     internal::describe_fault<dim>(*law, law->to_primitive(q), layout.position(i)));
    fault = ranks.first(fault);
    return fault.empty() ? "a state is admissible only within rounding errors" : fault;
  }

  std::string describe_failure(const Survey &after) const
  {
    if (after.is_sound)
      return "no step is short enough for the wave speeds and the bounds";
    std::vector<double> state(layout.n_dofs());
    path->store(next(), state.data());
    return describe_fault(state.data());
  }

  /// The register for the result of a step.
  int next() const { return 1 - current; }

  std::unique_ptr<Kernel<dim>> kernel;
  Problem<dim> problem;
  const Communicator &ranks;
  std::unique_ptr<Path<dim>> path;
  PrescribedStates<dim> prescribed;
  std::vector<StageRule> rules;
  bool is_guarded_scalar;
  bool has_bounds; ///< A source takes a scalar out of the range of its data.
  int current = 0; ///< The register that holds the last good state.
};

template <int dim>
Stepper<dim>::Stepper(const Layout<dim> &layout, std::shared_ptr<const ConservationLaw<dim>> law,
                      Boundaries<dim> boundaries, const Scheme &scheme, const History &history)
{
  if (layout.n_components != law->n_components())
    throw InputError(text("the element has ", layout.n_components,
                          " components, but the equation has ", law->n_components()));
  implementation = std::make_unique<Implementation>(layout, std::move(law), std::move(boundaries),
                                                    scheme, history);
}

template <int dim>
Stepper<dim>::~Stepper() = default;

template <int dim>
double Stepper<dim>::advance_entries(double *entries, const std::size_t size, const double time,
                                     const double end_time,
                                     const std::function<bool(double)> &keep_going)
{
  if (size != implementation->layout.n_dofs())
    throw InputError(text("the state has ", size, " locally owned entries, but the mesh has ",
                          implementation->layout.n_dofs()));
  return implementation->advance(entries, time, end_time, keep_going);
}

template <int dim>
const Scheme &Stepper<dim>::scheme() const
{
  return implementation->scheme;
}

template <int dim>
const History &Stepper<dim>::history() const
{
  return implementation->history;
}

template <int dim>
const std::vector<char> &Stepper<dim>::limited_points() const
{
  return implementation->limited;
}

template class Stepper<1>;
template class Stepper<2>;
} // namespace ActiveFlux
