#include <active_flux/base/exceptions.h>
#include <active_flux/schemes/path.h>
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
} // namespace

template <int dim>
class Stepper<dim>::Implementation
{
public:
  Implementation(const Layout<dim> &layout, std::shared_ptr<const ConservationLaw<dim>> the_law,
                 Boundaries<dim> the_boundaries, const Scheme &choices, History history)
      : layout(layout), law(std::move(the_law)), boundaries(std::move(the_boundaries)),
        scheme(resolve(choices, law->abilities())), history(std::move(history)),
        limited(layout.n_points(), 0),
        kernel(law->make_kernel(scheme)), problem{layout, *law,    boundaries,
                                                  scheme, *kernel, Speeds::along_axes},
        path(make_box_path(problem)), rules(stage_rules(scheme.evolution)),
        length(layout.box.shortest_edge() / (dim == 1 ? 1. : 2.)),
        has_bounds(scheme.safeguard && law->abilities().is_scalar_law)
  {
    if (!path->prescribed_positions().empty() && !boundaries.prescribed_state)
      throw InputError("a boundary is prescribed, but no state is given for it",
                       "Boundary/Function expression");
    this->history.outflow.resize(layout.n_components, 0.);
    buffers[0].resize(layout.n_dofs());
    buffers[1].resize(rules.size() > 1 ? layout.n_dofs() : 0);
  }

  double advance(double *state, double time, const double end_time,
                 const std::function<bool(double)> &keep_going)
  {
    Survey survey = survey_places(problem, state, 0, layout.n_points());
    survey.include(survey_places(problem, state, layout.n_points(), layout.n_cells()));
    if (!survey.is_sound())
      throw RunError(text("at t = ", time, ", ", describe_fault(state, survey)));
    if (history.bounds.empty() || !within_bounds(survey.range, {}, 1e-9))
      history.bounds.include(survey.range);

    // The steps alternate between the caller's vector and a buffer.
    double *current = state;
    double *next = buffers[0].data();
    const auto hand_back = [&] {
      if (current != state)
        std::copy_n(current, layout.n_dofs(), state);
    };
    try {
      for (bool going = time < end_time; going;) {
        time = step(current, next, survey, time, end_time);
        std::swap(current, next);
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
  /// Takes one step from `current` to `next`, and replaces the survey by that of the result.
  double step(const double *current, double *next, Survey &survey, const double time,
              const double end_time)
  {
    constexpr int max_attempts = 40;
    double dt = first_guess(survey, time, end_time);
    for (int attempt = 1;; ++attempt, ++history.retries) {
      // A step may grow by a rounding error rather than leave a sliver.
      const bool reaches_end = dt * (1. + 1e-10) >= end_time - time;
      if (reaches_end)
        dt = end_time - time;
      if (!(time + dt > time))
        throw RunError(text("at t = ", time, ", the time step has collapsed to ", dt,
                            ": the largest wave speed is ", speed_of(survey)));

      const StageResult result = try_step(current, next, survey, time, dt);
      const double shorter = judge(survey, result.survey, dt);
      if (shorter >= dt) {
        record(result, dt);
        survey = result.survey;
        return reaches_end ? end_time : time + dt;
      }
      if (!scheme.safeguard || attempt == max_attempts)
        throw RunError(text("in the step from t = ", time, " to ", time + dt, ", ",
                            describe_fault(next, result.survey)));
      if (result.survey.is_sound() || guards_everywhere())
        dt = shorter;
      else
        history.wary_until = history.steps + wary_steps;
    }
  }

  /// Smooth flow rarely leaves the admissible states of a system, so the safeguard attends to it
  /// only for some steps after it has.
  bool guards_everywhere() const { return has_bounds || history.steps < history.wary_until; }
  static constexpr int wary_steps = 32;

  double speed_of(const Survey &survey) const
  {
    return has_bounds ? kernel->max_speed(survey.range, problem.speeds) : survey.max_speed;
  }

  double cfl_step(const Survey &survey) const { return *scheme.cfl * length / speed_of(survey); }

  double first_guess(Survey survey, const double time, const double end_time)
  {
    if (path->prescribed_positions().empty())
      return cfl_step(survey);

    // A state at rest allows any step, but the boundary may come to life in the meantime.
    survey.include(load_prescribed(time, during));
    double dt = std::min(cfl_step(survey), end_time - time);
    constexpr int n_looks = 32;
    for (int look = 1; dt > 2. * history.last_step && look <= n_looks; ++look) {
      survey.include(load_prescribed(time + dt * look / n_looks, during));
      if (cfl_step(survey) < 0.5 * dt)
        look = 0;
      dt = std::min(dt, cfl_step(survey));
    }
    return dt;
  }

  StageResult try_step(const double *current, double *next, Survey survey, const double time,
                       const double dt)
  {
    if (scheme.safeguard)
      std::fill(limited.begin(), limited.end(), 0);
    StageResult total = {{}, Components(layout.n_components, 0.)};
    const double *in = current;
    for (std::size_t s = 0; s < rules.size(); ++s) {
      const StageRule &rule = rules[s];
      Survey boundary = load_prescribed(time + rule.flux_time * dt, during);
      boundary.include(load_prescribed(time + rule.end_time * dt, after));
      history.bounds.include(boundary.range);
      survey.include(boundary);
      const Limits limits = {history.bounds, speed_of(survey), guards_everywhere()};
      double *out = s % 2 == 0 ? next : buffers[1].data();
      const StageResult result =
          path->advance({in, current, rule.base_weight, out, dt, limits, s + 1 == rules.size(),
                         limited.data(), &during, &after});
      total.survey = result.survey;
      for (int c = 0; c < layout.n_components; ++c)
        total.outflow[c] = (1. - rule.base_weight) * (total.outflow[c] + result.outflow[c]);
      in = out;
    }
    return total;
  }

  /// Returns `dt` if a step of this length has succeeded, else the length to try next.
  double judge(const Survey &before, const Survey &after, const double dt) const
  {
    constexpr double rounding = 32. * std::numeric_limits<double>::epsilon();
    if (!after.is_sound() || (has_bounds && !within_bounds(after.range, before.range, rounding)))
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
    add(history.outflow, dt, result.outflow);
    history.last_step = dt;
    ++history.steps;
    history.cell_updates += layout.n_cells();
    history.point_updates += layout.n_points();
    if (scheme.safeguard)
      history.limited_points += std::accumulate(limited.begin(), limited.end(), 0);
  }

  Survey load_prescribed(const double time, std::vector<Components> &states) const
  {
    Survey survey;
    states.clear();
    for (const Position<dim> &x : path->prescribed_positions()) {
      const Components &q = states.emplace_back(boundaries.prescribed_state(x, time));
      if (static_cast<int>(q.size()) != layout.n_components)
        throw InputError(
            text("the prescribed state has ", q.size(), " components, not ", layout.n_components));
      survey.include(kernel->survey({q.begin(), 1, 0, 1}, problem.speeds));
      if (!survey.is_sound())
        throw RunError(text("at t = ", time, ", in the prescribed state, ", describe_fault(q, x)));
    }
    return survey;
  }

  std::string describe_fault(const Components &q, const Position<dim> &x) const
  {
    const Components w = law->to_primitive(q);
    return text(fault_of(*law, w), " at ", describe(x), " (", describe(*law, w), ")");
  }

  std::string describe_fault(const double *state, const Survey &survey) const
  {
    if (survey.is_sound())
      return "no step is short enough for the wave speeds and the bounds";
    const std::size_t place = survey.bad_place;
    return text(place < layout.n_points() ? "in a point value, " : "in a cell average, ",
                describe_fault(layout.read(state, layout.place(place)), layout.position(place)));
  }

  std::unique_ptr<Kernel<dim>> kernel;
  Problem<dim> problem;
  std::unique_ptr<Path<dim>> path;
  std::vector<StageRule> rules;
  double length; ///< To which the CFL number refers.
  bool has_bounds;
  std::array<std::vector<double>, 2> buffers;
  std::vector<Components> during, after;
};

template <int dim>
Stepper<dim>::Stepper(const Layout<dim> &layout, std::shared_ptr<const ConservationLaw<dim>> law,
                      Boundaries<dim> boundaries, const Scheme &scheme, History history)
{
  if (layout.n_components != law->n_components())
    throw InputError(text("the element has ", layout.n_components,
                          " components, but the equation has ", law->n_components()));
  implementation = std::make_unique<Implementation>(layout, std::move(law), std::move(boundaries),
                                                    scheme, std::move(history));
}

template <int dim>
Stepper<dim>::~Stepper() = default;

template <int dim>
double Stepper<dim>::advance_entries(double *begin, const double *end, const double time,
                                     const double end_time,
                                     const std::function<bool(double)> &keep_going)
{
  if (static_cast<std::size_t>(end - begin) != implementation->layout.n_dofs())
    throw InputError(text("the state has ", end - begin,
                          " locally owned entries, but the mesh has ",
                          implementation->layout.n_dofs()));
  return implementation->advance(begin, time, end_time, keep_going);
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
