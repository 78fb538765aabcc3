#include <active_flux/time/diffusion.h>
#include <active_flux/time/integrator.h>
#include <active_flux/time/source_audit.h>

#include <mutex>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
const Layout<dim> &checked(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                           const Boundaries<dim> &boundaries)
{
  check_viscous_walls(law, boundaries);
  if (layout.n_components != law.n_components())
    throw InputError(text("the element has ", layout.n_components,
                          " components, but the equation has ", law.n_components()));
  return layout;
}

/// Adds the range of a tracer's `concentration(slot)` in the states that hold any fluid.
template <class SlotRange, class Function>
void append_range(Extremes &extremes, const Array &states, const SlotRange *begin,
                  const SlotRange *end, const Function &concentration)
{
  Range range;
  for (const SlotRange *slots = begin; slots != end; ++slots)
    for (int i = slots->first; i < slots->first + slots->length; ++i)
      if (states(i, 0) > tuning::least_carrier) {
        const double c = concentration(i);
        extremes.are_admissible = extremes.are_admissible && std::isfinite(c);
        range.include(c);
      }
  extremes.lowest.push_back(range.lower);
  extremes.highest.push_back(range.upper);
}
} // namespace

template <int dim>
Integrator<dim>::Integrator(const Layout<dim> &the_layout,
                            std::shared_ptr<const ConservationLaw<dim>> the_law,
                            const Boundaries<dim> &boundaries, const Scheme &choices,
                            History &so_far)
    : layout(checked(the_layout, *the_law, boundaries)), law(std::move(the_law)),
      scheme(resolve(choices, law->abilities(), traits_of(*layout.topology))), history(so_far),
      limited(layout.n_points(), 0), ranks(layout.topology->ranks),
      kernel(law->make_kernel(scheme)), work(layout, *law, boundaries, scheme),
      fields(*law, *kernel, work),
      control(*layout.topology, scheme, *law, boundaries, *kernel, history),
      prescribed(*law, boundaries, ranks, *work.boundary,
                 [this](const Array &states, const int length) {
                   return measure_prescribed(states, length);
                 }),
      accuracy(work, prescribed, history), sources(*law, work),
      diffusion(work.equation.has_diffusion
                    ? std::make_unique<Diffusion<dim>>(*law, boundaries, *kernel, work)
                    : nullptr),
      stages(scheme, law->abilities(),
             {*kernel, work, control, prescribed, accuracy, fields, sources, diffusion.get(),
              [this] { return measure(stages.current_arrays()).max_speed; }})
{
  kernel->allocate(work);
  if (boundaries.sponge)
    sponge.emplace(*law, boundaries, *work.grid);
  if (law->exchange() && !law->exchange()->point_sources.empty())
    point_sources.emplace(*law->exchange(), *work.grid, history.steps == 0);
  history.outflow.resize(layout.n_components, 0.);
}

template <int dim>
Integrator<dim>::~Integrator() = default;

template <int dim>
double Integrator<dim>::advance(double *state, double time, const double end_time,
                                const std::function<bool(double)> &keep_going)
{
  const bool converts = layout.means == Means::reference && layout.topology->mesh.has_own_weights;
  work.grid->equalise_copies(state);
  if (converts)
    layout.convert_means(state, Means::physical);

  const std::uint64_t steps_before = history.steps;
  const auto hand_back = [&] {
    if (saves_memory)
      stages.discard();
    if (history.steps > steps_before || saves_memory)
      work.grid->store(stages.current(), state);
    if (converts)
      layout.convert_means(state, Means::reference);
  };
  work.grid->load(state, stages.current());
  if (saves_memory)
    discard(state, layout.n_dofs());
  try {
    Extremes extremes = start(time);
    for (bool going = time < end_time; going;) {
      time = step(extremes, time, end_time);
      going = (!keep_going || keep_going(time)) && time < end_time;
    }
  } catch (...) {
    hand_back();
    throw;
  }
  hand_back();
  return time;
}

template <int dim>
Extremes Integrator<dim>::start(const double time)
{
  prescribed.forget();
  work.boundary->close_walls(stages.current_arrays()[0]);
  if (diffusion) {
    share_current();
    diffusion->hold_walls(stages.current_arrays(), time);
  }
  share_current();
  fields.start(time);

  Extremes extremes = measure(stages.current_arrays());
  if (!extremes.are_admissible)
    throw RunError(text("at t = ", time, ", ", describe_fault(stages.current())));
  control.start_from(extremes);
  return extremes;
}

template <int dim>
double Integrator<dim>::first_length(Extremes &extremes, const double time, const double end_time)
{
  prescribed.follow(stages.current());
  if (diffusion)
    control.expect_diffusion(diffusion->look_at(stages.current_arrays(), time));
  double dt = control.first_guess(extremes, prescribed, time, end_time);
  if (control.turns_explicit(extremes, dt))
    dt = control.first_guess(extremes, prescribed, time, end_time);
  if (point_sources)
    dt = allow_for_point_sources(time, dt);
  return fields.may_change() ? look_at_fields(extremes, time, dt, end_time) : dt;
}

template <int dim>
std::optional<double> Integrator<dim>::judge_diffusion(const Extremes &extremes, const double dt,
                                                       const bool has_converged)
{
  constexpr double after_failure = 2. * tuning::most_diffusive_cfl;
  if (!control.is_implicit() && !control.may_be_implicit(extremes))
    return std::nullopt;
  return control.judge_diffusion(has_converged ? diffusion->cfl_number(stages.current_arrays(),
                                                                       stages.result_arrays(), dt,
                                                                       extremes.max_speed)
                                               : after_failure,
                                 dt);
}

template <int dim>
void Integrator<dim>::watch_fluxes(const std::set<int> &faces,
                                   decltype(Stages<dim>::watcher) watcher)
{
  stages.watcher = std::move(watcher);
  if (diffusion)
    diffusion->watch_faces(faces);
}

template <int dim>
Position<dim> Integrator<dim>::friction(const unsigned int id)
{
  return diffusion ? diffusion->friction(stages.current_arrays(), id) : Position<dim>();
}

template <int dim>
double Integrator<dim>::allow_for_point_sources(const double time, const double dt)
{
  point_sources->look_at(time, time + dt);
  Extremes waves;
  Components gains;
  for (auto [slot, q] : point_sources->changed(stages.current(), n_unknowns(*law), gains)) {
    const Array state = {q.begin(), 1, 1, work.fluxes.n_components};
    waves.include(kernel->measure(state, work.given.values.from(slot), 1, control.speeds));
  }
  waves.max_speed = ranks.max(waves.max_speed);
  const std::optional<double> shorter = control.step_for(waves, dt);
  return shorter ? allow_for_point_sources(time, *shorter) : dt;
}

template <int dim>
double Integrator<dim>::next_step(double *state, const double time, const double end_time)
{
  work.grid->equalise_copies(state);
  work.grid->load(state, stages.current());
  Extremes extremes = start(time);
  return time < end_time ? first_length(extremes, time, end_time) : 0.;
}

template <int dim>
void Integrator<dim>::make_continuous(double *state)
{
  work.grid->equalise_copies(state);
  work.grid->load(state, stages.current());
  share_current();
  const std::vector<Array> &arrays = stages.current_arrays();
  work.constrain(arrays[0]);
  for (std::size_t a = 1; a < arrays.size(); ++a)
    work.grid->constrain(arrays[a], {});

  std::vector<double> continuous(layout.n_dofs());
  work.grid->store(stages.current(), continuous.data());
  for (std::size_t p = 0; p < layout.n_points(); ++p)
    if (const Components q = layout.read(continuous.data(), layout.point(p)); law->is_admissible(q))
      layout.write(state, layout.point(p), q);
}

template <int dim>
void Integrator<dim>::take(const NodalValues &given, const NodalValues &forcing)
{
  if (!given.empty())
    fields.replace(given);
  if (!forcing.empty()) {
    load_nodal(*work.grid, forcing, work.forcing);
    work.grid->share(work.forcing);
  }
}

template <int dim>
Solution<dim> Integrator<dim>::solution_of(const double *state)
{
  std::vector<double> converted;
  work.grid->load(layout.with_physical_means(state, converted), stages.current());
  share_current();
  return solution();
}

template <int dim>
void Integrator<dim>::share_current() const
{
  for (const Array &array : stages.current_arrays())
    work.grid->share(array);
  if (work.given.are_averaged)
    work.grid->share(work.given.values);
}

template <int dim>
double Integrator<dim>::look_at_fields(Extremes &extremes, const double time, double dt,
                                       const double end_time)
{
  const int n = ErrorControl<dim>::field_looks(dt, end_time);
  const double whole = dt;
  for (int look = 1; n > 2 && look <= n && (look - 1) * whole < n * dt; ++look) {
    fields.set_time(time + whole * look / n);
    extremes.max_speed = std::max(extremes.max_speed, measure(stages.current_arrays()).max_speed);
    dt = std::min(dt, control.cfl_step(extremes));
  }
  return dt;
}

template <int dim>
double Integrator<dim>::step(Extremes &extremes, const double time, const double end_time)
{
  if (law->abilities().has_source || work.tracers)
    accuracy.watch(extremes);
  double dt = first_length(extremes, time, end_time);
  const double longest_next = fields.may_change()
                                  ? std::min(history.accurate_step, control.cfl_step(extremes)) *
                                        (1. + tuning::step_growth_in_run * dt / std::abs(end_time))
                                  : infinity;
  accuracy.looks_sparingly =
      takes_single_steps && control.cfl_step(extremes) < tuning::fewest_looks * dt;
  for (int attempt = 1;;) {
    if (control.turns_explicit(extremes, dt))
      dt = std::min(dt, control.first_guess(extremes, prescribed, time, end_time));
    // A step may grow by a rounding error rather than leave a sliver.
    const bool reaches_end = dt * (1. + 1e-10) >= end_time - time;
    if (reaches_end)
      dt = end_time - time;
    if (!(time + dt > time))
      throw RunError(text("at t = ", time, ", the time step has collapsed to ", dt,
                          history.accurate_step <= dt
                              ? ": a source or the boundary data change too fast, and may blow up"
                              : text(": the largest wave speed is ", control.speed_of(extremes))));

    if (work.has_limited_points.exchange(false))
      std::fill(work.limited.begin(), work.limited.end(), 0);
    double boundary_error = 0.;
    if (prescribed.may_change()) {
      Extremes waves = accuracy.scan_boundary(time, dt, end_time);
      waves.include(extremes);
      if (const auto allowed = control.step_for(waves, dt)) {
        dt = *allowed;
        ++history.retries;
        continue;
      }
      boundary_error = accuracy.boundary_error(dt / control.cfl_step(waves));
    }
    const auto [source_error, is_rough, outflow, has_converged, seen] =
        boundary_error <= 1. ? stages.run(extremes, time, dt, end_time)
                             : typename Stages<dim>::Outcome();
    sources.check_coefficient(stages.current_arrays()[0]);
    if (is_rough && control.expects_smooth_flow()) {
      control.note_roughness();
      dt = std::min(dt, control.first_guess(extremes, prescribed, time, end_time));
      continue;
    }
    std::optional<double> shorter = accuracy.judge(std::max(boundary_error, source_error), dt);
    if (!shorter && diffusion)
      shorter = judge_diffusion(extremes, dt, has_converged);
    if (shorter) {
      dt = *shorter;
      ++history.retries;
      continue;
    }
    fields.set_time(time + dt);
    const Extremes result = measure(stages.result_arrays());
    if (work.tracers)
      accuracy.watch(seen);
    const std::optional<double> retry = control.judge(extremes, result, dt);
    if (!retry) {
      history.accurate_step = std::min(history.accurate_step, longest_next);
      const double new_time = reaches_end ? end_time : time + dt;
      if (sponge)
        sponge->look_at(new_time);
      if (point_sources)
        point_sources->look_at(time, new_time);
      if (const SourceFormulas *formulas = law->source_formulas();
          formulas != nullptr && formulas->separated && formulas->separated->rest &&
          !takes_single_steps)
        audit_source(*formulas->separated->rest, *law, work, stages.result_arrays()[0],
                     {time, new_time}, end_time, history);
      extremes = result;
      stages.accept();
      Amounts amounts = exchange(extremes, new_time, dt);
      add(amounts.lost, dt, outflow);
      record(amounts, dt);
      if (is_rough)
        control.note_roughness();
      return new_time;
    }
    if (!scheme.safeguard || attempt++ == tuning::max_attempts)
      throw RunError(text("in the step from t = ", time, " to ", time + dt, ", ",
                          result.are_admissible
                              ? "no step is short enough for the wave speeds and the bounds"
                              : describe_fault(stages.result(), stages.current())));
    dt = *retry;
    ++history.retries;
  }
}

template <int dim>
auto Integrator<dim>::exchange(Extremes &extremes, const double time, const double dt) -> Amounts
{
  Amounts amounts;
  if (!point_sources && !sponge)
    return amounts;
  const SplitArray values = stages.current();
  if (point_sources)
    for (const auto &[slot, q] :
         point_sources->changed(values, n_unknowns(*law), amounts.from_point_sources))
      for (int c = 0; c < n_unknowns(*law); ++c)
        values(slot, c) = q[c];
  if (sponge) {
    amounts.lost = sponge->relax(values, dt);
    work.boundary->close_walls(stages.current_arrays()[0]);
  }
  if (diffusion)
    diffusion->hold_walls(stages.current_arrays(), time);
  share_current();
  extremes = measure(stages.current_arrays());
  control.start_from(extremes);
  return amounts;
}

template <int dim>
void Integrator<dim>::record(const Amounts &amounts, const double dt)
{
  std::vector<double> sums = {0., work.uncertain_flow[0], work.uncertain_flow[1],
                              sources.from_source};
  if (work.has_limited_points || has_marks) {
    work.grid->store(work.limited, limited);
    sums[0] = std::accumulate(limited.begin(), limited.end(), 0);
    has_marks = sums[0] > 0.;
  }
  const std::size_t first_list = sums.size();
  const std::array<std::pair<const Components *, Components *>, 3> lists = {
      {{&amounts.lost, &history.outflow},
       {&amounts.from_point_sources, &history.from_point_sources},
       {&sources.from_sink, &history.from_sink}}};
  for (const auto &[mine, total] : lists)
    sums.insert(sums.end(), mine->begin(), mine->end());
  ranks.sum(sums.data(), sums.size());

  history.limited_points += static_cast<std::uint64_t>(sums[0]);
  history.uncertain_inflow += dt * sums[1];
  history.uncertain_outflow += dt * sums[2];
  if (work.equation.has_mass_source && (history.steps == 0 || history.from_source.size() > 0))
    add(history.from_source, 1., {sums[3]});
  const double *next = sums.data() + first_list;
  for (const auto &[mine, total] : lists) {
    add(*total, 1., {next, next + mine->size()});
    next += mine->size();
  }
  history.last_step = dt;
  ++history.steps;
  history.implicit_steps += control.is_implicit() ? 1 : 0;
  history.cell_updates += layout.topology->n_cells;
  history.point_updates += layout.topology->n_points;
}

template <int dim>
Extremes Integrator<dim>::measure_prescribed(const Array &states, const int length) const
{
  const int n = work.fluxes.n_components;
  Array given = states.component(n_unknowns(*law));
  given.component_stride = states.component_stride;
  given.n_components = states.n_components - n_unknowns(*law);
  Extremes result = kernel->measure(states, given, length, control.speeds);
  const typename Kernel<dim>::SlotRange all = {0, length, true, 1.};
  for (int c = n; c < n_unknowns(*law); ++c)
    append_range(result, states, &all, &all + 1, [&](const int i) { return states(i, c); });
  return result;
}

template <int dim>
Extremes Integrator<dim>::measure(const std::vector<Array> &values) const
{
  const auto &ranges = work.grid->ranges;
  constexpr std::size_t places_per_task = 16384;
  const std::size_t chunk =
      1 + ranges.size() * places_per_task / (1 + layout.n_points() + layout.n_cells());
  Extremes total;
  std::mutex mutex;
  for_each_chunk(ranges.size(), chunk, [&](const std::size_t begin, const std::size_t end) {
    const auto *const first = ranges.data() + begin, *const last = ranges.data() + end;
    const Array &fluid = values[0];
    Extremes part = kernel->measure(fluid, work.given.values, first, last, control.speeds);
    for (std::size_t a = 1; a < values.size(); ++a)
      append_range(part, fluid, first, last,
                   [&](const int i) { return values[a](i, 0) / fluid(i, 0); });
    const std::lock_guard lock(mutex);
    total.include(part);
  });
  total.combine(ranks, n_unknowns(*law));
  return total;
}

template <int dim>
std::string Integrator<dim>::describe_fault(const SplitArray &values,
                                            const std::optional<SplitArray> &before) const
{
  std::vector<double> state(layout.n_dofs());
  const auto at = [&](const std::size_t i) { return layout.read(state.data(), layout.place(i)); };
  work.grid->store(values, state.data());
  std::string fault;
  for (std::size_t i = 0; fault.empty() && i < layout.n_points() + layout.n_cells(); ++i)
    if (!law->is_admissible(at(i))) {
      fault = text(
          i < layout.n_points() ? "in a point value, " : "in a cell average, ",
          internal::describe_fault<dim>(*law, law->to_primitive(at(i)), position_of(layout, i)));
      if (before) {
        work.grid->store(*before, state.data());
        fault += "; before the step it had " + describe_state(*law, law->to_primitive(at(i)));
      }
    }
  fault = ranks.first(fault);
  return fault.empty() ? "a state is admissible only within rounding errors" : fault;
}

template class Integrator<1>;
template class Integrator<2>;
template class Integrator<3>;
} // namespace ActiveFlux::internal
