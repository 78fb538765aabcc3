#include <active_flux/operators/tracers.h>
#include <active_flux/time/diffusion.h>
#include <active_flux/time/stages.h>

namespace ActiveFlux::internal
{
// A stage may overwrite values that it reads only at the very place that it writes.
template <int dim>
Stages<dim>::Plan::Plan(Method the_rules) : rules(std::move(the_rules)), homes{0}
{
  for (std::size_t s = 0; s < rules.size(); ++s) {
    std::set<std::size_t> taken = {0, homes[s]};
    for (std::size_t later = s + 1; later < rules.size(); ++later)
      for (std::size_t j = 0; j < s; ++j)
        if (std::abs(rules[later].weights[j]) > 0.)
          taken.insert(homes[j]);
    std::size_t home = 1;
    while (taken.count(home) > 0)
      ++home;
    homes.push_back(home);
  }
}

template <int dim>
Stages<dim>::Stages(const Scheme &scheme, const Abilities &equation, const Parts &parts)
    : parts(parts), has_safeguard(scheme.safeguard),
      has_source(equation.has_source || equation.has_module_source),
      n_stored_fields(equation.n_stored_fields),
      guarded(scheme.evolution == Evolution::flux_splitting ? strongly_stable_method(*scheme.order)
                                                            : evolution_step()),
      accurate(scheme.order > 3 ? accurate_method(*scheme.order) : Method()),
      guarded_implicit(parts.diffusion ? strongly_stable_method(*scheme.order, true) : Method()),
      accurate_implicit(parts.diffusion ? accurate_implicit_method() : Method())
{
  GridStorage<dim> &grid = *parts.work.grid;
  for (const Plan *plan : {&guarded, &accurate, &guarded_implicit, &accurate_implicit})
    while (arrays.size() <= *std::max_element(plan->homes.begin(), plan->homes.end())) {
      std::vector<Array> &home = arrays.emplace_back();
      for (int a = 0; a <= equation.n_tracers; ++a)
        home.push_back(grid.allocate(GridStorage<dim>::Places::all,
                                     a == 0 ? parts.work.fluxes.n_components : 1));
    }
}

template <int dim>
SplitArray Stages<dim>::joined(const std::size_t home) const
{
  SplitArray all = arrays[home][0];
  for (std::size_t a = 1; a < arrays[home].size(); ++a)
    all.append(arrays[home][a], 1);
  all.append(parts.work.given.values, n_stored_fields);
  return all;
}

template <int dim>
Stage Stages<dim>::describe(Extremes &extremes, const double dt, const double flux_time,
                            const double end_time, const std::size_t from, const std::size_t to)
{
  const auto &during = parts.prescribed.at(flux_time);
  const auto &after = parts.prescribed.at(end_time);
  for (const Extremes &boundary : {during.extremes, after.extremes}) {
    parts.control.let_in(boundary.range());
    extremes.include(boundary);
  }
  parts.fields.set_time(flux_time);
  if (parts.fields.may_change())
    extremes.max_speed = std::max(extremes.max_speed, parts.max_speed());
  if (const Range range = parts.fields.drifted(extremes.range(), dt); !range.empty()) {
    widen(extremes.lowest, extremes.highest, {range.lower}, {range.upper});
    parts.control.let_in(range);
  }
  tracer_bounds = parts.control.tracer_bounds(extremes);
  Stage stage;
  stage.old_values = arrays[from][0];
  stage.new_values = arrays[to][0];
  stage.old_tracers = arrays[from].data() + 1;
  stage.new_tracers = arrays[to].data() + 1;
  stage.tracer_bounds = tracer_bounds.data();
  stage.limits = parts.control.limits(extremes, dt);
  stage.spread = extremes.spread();
  stage.lowest = extremes.lowest;
  stage.highest = extremes.highest;
  stage.prescribed_during = during.states;
  stage.prescribed_after = after.states;
  return stage;
}

template <int dim>
auto Stages<dim>::run(const Extremes &extremes, const double time, const double dt,
                      const double end_time) -> Outcome
{
  Workspace<dim> &work = parts.work;
  const bool is_accurate = parts.control.expects_smooth_flow();
  const auto &[rules, homes] = parts.control.is_implicit()
                                   ? (is_accurate ? accurate_implicit : guarded_implicit)
                                   : (is_accurate ? accurate : guarded);
  Outcome outcome;
  outcome.outflow.resize(work.grid->layout.n_components, 0.);
  const auto outflow = [&] {
    Components sums = work.boundary->outflow(work.fluxes);
    for (const double tracer : work.tracers ? work.tracers->outflow() : Components())
      sums.push_back(tracer);
    sums.resize(outcome.outflow.size(), 0.);
    return sums;
  };
  Extremes seen = extremes;
  bool gathers_fluxes = false;
  const bool gathers_tracers = work.tracers && has_safeguard && is_accurate;

  for (std::size_t s = 0; s < rules.size(); ++s) {
    const StageRule &rule = rules[s];
    const double stage_time = time + rule.flux_time * dt;
    const double new_time = time + rule.end_time * dt;
    Stage stage = describe(seen, dt, stage_time, new_time, homes[s], last = homes[s + 1]);
    stage.length = rule.length * dt;
    for (std::size_t j = 0; j < s; ++j)
      if (std::abs(rule.weights[j]) > 0.)
        stage.earlier.push_back(
            {arrays[homes[j]][0], rule.weights[j], arrays[homes[j]].data() + 1});
    stage.is_first = s == 0;
    stage.is_limited = has_safeguard && !is_accurate;
    stage.is_sensed = has_safeguard && (s == 0 || !is_accurate);
    stage.dt = is_accurate ? dt : stage.length / (s == 0 ? 1. : 1. - rule.weights[0]);
    if (gathers_fluxes)
      stage.gathering = {s == 1 ? rules[0].share : 1., rule.share};
    std::optional<SourceStage> source;
    if (has_source)
      stage.source = &source.emplace(SourceStage{stage_time, new_time, dt, stage.length,
                                                 parts.accuracy.source_looks(dt, end_time),
                                                 parts.accuracy.variation()});

    parts.sources.begin_stage(rules, s, time, dt);
    parts.kernel.advance(work, stage);
    parts.sources.finish_stage(stage, rules, s, time, dt);
    add(outcome.outflow, rule.share, outflow());
    show_fluxes(0, rule.share, s == 0);
    if (gathers_tracers)
      work.tracers->gather(rule.share, s == 0);

    // The first stage may show that the others are in vain.
    if ((s == 0 && (has_source || is_accurate)) ||
        (s + 1 == rules.size() && parts.control.heeds_roughness())) {
      const Findings found = work.collect_findings();
      outcome.error = std::max(outcome.error, found.source_error);
      outcome.is_rough = outcome.is_rough || found.is_rough;
      if (outcome.error > 1. || (is_accurate && outcome.is_rough))
        return outcome;
    }
    if (parts.diffusion)
      outcome.has_converged = parts.diffusion->finish_stage({rules, time, dt}, s, stage,
                                                            arrays[homes[s]], arrays[last]);
    if (!outcome.has_converged)
      return outcome;
    if (s == 0 && is_accurate && stage.limits.everywhere) {
      gathers_fluxes = true;
      std::swap(work.fluxes, work.step_fluxes);
    }
  }
  if (gathers_fluxes || gathers_tracers) {
    limit_step(seen, rules, time, dt);
    // The fluid keeps the fluxes of its stages.
    const std::size_t first = gathers_tracers ? work.fluxes.n_components : 0;
    const Components limited = outflow();
    std::copy(limited.begin() + first, limited.end(), outcome.outflow.begin() + first);
    show_fluxes(static_cast<int>(first), 1., true);
  }
  if (parts.diffusion) {
    parts.diffusion->finish_step(arrays[last], tracer_bounds, dt);
    add(outcome.outflow, 1., parts.diffusion->outflow);
    if (watcher)
      watcher(parts.diffusion->face_fluxes, 0, 1., false);
  }
  outcome.seen = seen;
  return outcome;
}

template <int dim>
void Stages<dim>::show_fluxes(const int first, const double weight, const bool replaces) const
{
  if (!watcher)
    return;
  SplitArray fluxes = parts.work.fluxes;
  if (parts.work.tracers)
    parts.work.tracers->append_fluxes(fluxes);
  watcher(fluxes, first, weight, replaces);
}

template <int dim>
void Stages<dim>::limit_step(Extremes extremes, const Method &rules, const double time,
                             const double dt)
{
  Stage step = describe(extremes, dt, time + 0.5 * dt, time + dt, 0, last);
  step.dt = step.length = dt;
  if (parts.diffusion)
    parts.diffusion->begin_limited_step({rules, time, dt}, step, arrays[0],
                                        arrays[last == 1 ? 2 : 1]);
  if (parts.work.tracers)
    return parts.work.tracers->limit(step);
  std::swap(parts.work.fluxes, parts.work.step_fluxes);
  parts.kernel.limit(parts.work, step);
}

template <int dim>
void Stages<dim>::discard() const
{
  for (std::size_t a = 2; a < arrays.size(); ++a)
    for (const Array &array : arrays[a])
      parts.work.grid->discard(array);
}

template class Stages<1>;
template class Stages<2>;
template class Stages<3>;
} // namespace ActiveFlux::internal
