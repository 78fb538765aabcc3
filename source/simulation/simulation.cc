#include <active_flux/base/world.h>
#include <active_flux/output/checkpoint_file.h>
#include <active_flux/output/fit_frame.h>
#include <active_flux/output/records_of.h>
#include <active_flux/output/tables.h>
#include <active_flux/simulation/cell_records.h>
#include <active_flux/simulation/interruption.h>
#include <active_flux/simulation/simulation.h>

#include <iostream>

namespace ActiveFlux::internal
{
namespace
{
/// The first multiple of `interval` after `time`, or `end` if that is hardly later.
double next_multiple(const double time, const double interval, const double end)
{
  if (interval <= 0.)
    return end;
  const double next = interval * (std::floor(time / interval + 1e-9) + 1.);
  return next < end - 1e-9 * interval ? next : end;
}

/// The fixpoint operator, if it is asked for, takes curved cells as straight ones.
bool follows_curves(const Scheme &scheme)
{
  return scheme.evolution != Evolution::fixpoint;
}
} // namespace

template <int dim>
Simulation<dim>::Simulation(const Parameters &parameters, const Setup<dim> &setup,
                            const Stopwatch &watch, const int extra_refinements)
    : domain(parameters, setup, extra_refinements, follows_curves(setup.scheme), true),
      parameters(parameters), setup(setup), watch(watch)
{
  run_state.follows_curves = follows_curves(setup.scheme);
  run_state.has_blocks = domain.has_levels();
  fit_frame_to_mesh(run_state.frame, domain.layout, parameters.refinement.levels);
  if (const auto &check_fields = setup.law->model().check_fields)
    check_fields(*setup.law, domain.layout);
  run_state.history.bounds =
      domain.sample(setup.initial_state, domain.state.begin(), sampling_for(*setup.law));
  if (parameters.refinement.levels > 0)
    adaptivity.fit_initial_mesh(setup.scheme);
  run_state.initial_totals = domain.layout.totals(domain.state.begin());
  run_state.initial_magnitudes = magnitudes(domain.layout, domain.state.begin());
  require_data();
  make_integrator();
  if (!maxima.empty())
    maxima.include(integrator->solution_of(domain.state.begin()));
}

template <int dim>
Simulation<dim>::Simulation(const Parameters &parameters, const Setup<dim> &setup,
                            const Stopwatch &watch, const Checkpoint &checkpoint)
    : domain(parameters, setup, 0, checkpoint.run_state.follows_curves,
             checkpoint.run_state.has_blocks),
      parameters(parameters), setup(setup), run_state(checkpoint.run_state), watch(watch)
{
  fit_frame_to_mesh(run_state.frame, domain.layout, parameters.refinement.levels);
  restore(domain, checkpoint, parameters.refinement.levels);
  if (!maxima.empty())
    checkpoint.fetch_maxima(domain.keys(), maxima.largest);
  require_data();
  make_integrator();
  // This takes no step, but judges the state by the very test that it passed before it was saved.
  try {
    integrator->advance(domain.state.begin(), run_state.time, run_state.time, {});
  } catch (const RunError &error) {
    throw damaged_checkpoint(error.what());
  }
  run_state.history = checkpoint.run_state.history;
}

template <int dim>
void Simulation<dim>::require_data() const
{
  const Layout<dim> &layout = domain.layout;
  data_watch.check_start(layout, domain.state.begin(), run_state.time);
  // The exact solution is not needed before the end, when a refusal would cost the whole run.
  if (!parameters.data.empty() && !parameters.exact_solution.state.expression.empty())
    domain.ranks().together([&] {
      for (std::size_t i = 0; i < layout.n_points() + layout.n_cells(); ++i)
        setup.exact_state(position_of(layout, i));
    });
}

template <int dim>
void Simulation<dim>::make_integrator()
{
  integrator.reset();
  integrator = std::make_unique<Integrator<dim>>(
      domain.layout, setup.law, setup.boundaries,
      domain.has_levels() ? setup.scheme_with_levels : setup.scheme, run_state.history);
  constexpr std::size_t many_entries = 1 << 24;
  integrator->saves_memory =
      parameters.refinement.levels == 0 && domain.layout.n_dofs() > many_entries;
  maxima.follow(integrator->solution().grid);
  if (monitors)
    monitors->follow_mesh();
  else if (parameters.output.has_monitors())
    monitors.emplace(setup, domain.layout);
}

template <int dim>
void Simulation<dim>::open_monitors(OutputDirectory &directory)
{
  if (monitors && monitors->open(directory, run_state.time))
    record_monitors(integrator->solution_of(domain.state.begin()));
}

template <int dim>
void Simulation<dim>::record_monitors(const Solution<dim> &solution)
{
  const Stopwatch::Scope scope(watch, Stopwatch::measurements);
  monitors->record(solution, run_state.time);
}

template <int dim>
void Simulation<dim>::adapt_mesh()
{
  const Stopwatch::Scope scope(watch, Stopwatch::adaptation);
  if (adaptivity.adapt(Scheme(scheme()), maxima.largest, [&] { integrator.reset(); }))
    make_integrator();
}

template <int dim>
Summary Simulation<dim>::run(OutputDirectory *directory)
{
  watch.turn_to(Stopwatch::other);
  std::optional<Interruption> interruption;
  if (directory != nullptr) {
    interruption.emplace();
    open_monitors(*directory);
    directory->write("parameters.prm",
                     [&](std::ostream &file) { file << parameters.table.print(false); });
    if (!run_state.series.empty())
      write_pvd(*directory, run_state.series);
  }
  if (run_state.history.steps == 0)
    write_snapshot(directory);

  const OutputParameters &output = parameters.output;
  const double end = parameters.end_time;
  Progress progress(run_state.time, end);
  while (run_state.time < end) {
    const double next_snapshot = next_multiple(run_state.time, output.interval, end);
    const double next_checkpoint = next_multiple(run_state.time, output.checkpoint_interval, end);
    const double next_row = next_multiple(run_state.time, output.monitor_interval, end);
    const bool goes_on = advance_or_report(std::min({next_snapshot, next_checkpoint, next_row}),
                                           progress, directory);
    const auto is_due = [&](const double moment, const double interval) {
      return run_state.time == end || (moment < end && moment - run_state.time <= 1e-9 * interval);
    };
    if (monitors && is_due(next_row, output.monitor_interval))
      record_monitors(integrator->solution());
    if (is_due(next_snapshot, output.interval))
      write_snapshot(directory);
    if (!goes_on ||
        (output.checkpoint_interval > 0. && is_due(next_checkpoint, output.checkpoint_interval)))
      save(directory);
    if (!goes_on && run_state.time < end) {
      finish(directory, "interrupted");
      throw RunError(text("stopped by a signal at t = ", run_state.time,
                          "; a checkpoint is saved, and --resume continues from it"));
    }
  }
  return finish(directory, "finished");
}

template <int dim>
bool Simulation<dim>::advance_or_report(const double stop, Progress &progress,
                                        OutputDirectory *directory)
{
  const auto keep_state = [&](const char *which) {
    write_snapshot(directory);
    finish(directory, "failed");
    return text("\nThe ", which, " state, at t = ", run_state.time, ", is in ",
                directory->path.string(), '.');
  };
  const double start = watch.total();
  const auto count_seconds = [&] { run_state.stepping_seconds += watch.total() - start; };
  try {
    const bool goes_on = advance_to(stop, progress);
    count_seconds();
    return goes_on;
  } catch (const RunError &error) {
    count_seconds();
    if (!integrator)
      make_integrator();
    // Missing data may be the true cause.
    if (!parameters.data.empty())
      data_watch.check_step(integrator->solution_of(domain.state.begin()), stop);
    if (directory == nullptr)
      throw;
    throw RunError(
        text(error.what(), keep_state("last good"),
             setup.scheme.safeguard ? "" : " Safeguard = true keeps states admissible."));
  } catch (const InputError &error) {
    count_seconds();
    // A gap in data may show only when the run reaches it.
    if (directory == nullptr || !integrator || run_state.history.steps == 0)
      throw;
    throw InputError(error.what() + keep_state("last"), error.parameter);
  }
}

template <int dim>
bool Simulation<dim>::advance_to(const double stop, Progress &progress)
{
  // The mesh adapts by the count of steps, so that a resumed run does so at the same times.
  const auto adaptation_is_due = [&] {
    return run_state.history.steps % adaptivity.interval(scheme()) == 0;
  };
  bool is_interrupted = false;
  while (run_state.time < stop && !is_interrupted) {
    if (run_state.history.steps > 0 && adaptation_is_due())
      adapt_mesh();
    const Stopwatch::Scope scope(watch, Stopwatch::steps);
    integrator->advance(domain.state.begin(), run_state.time, stop, [&](const double now) {
      run_state.time = now;
      progress.report(now);
      if (!maxima.empty()) {
        const Stopwatch::Scope inner(watch, Stopwatch::measurements);
        maxima.include(integrator->solution());
      }
      data_watch.check_step(integrator->solution(), now);
      if (monitors && parameters.output.monitor_interval == 0.)
        record_monitors(integrator->solution());
      is_interrupted = domain.ranks().any(Interruption::is_pending());
      return !is_interrupted && !adaptation_is_due();
    });
  }
  return !is_interrupted;
}

template <int dim>
void Simulation<dim>::write_snapshot(OutputDirectory *directory)
{
  if (directory == nullptr || !parameters.output.vtu ||
      (!run_state.series.empty() && run_state.series.back().first >= run_state.time))
    return;
  const Stopwatch::Scope scope(watch, Stopwatch::snapshots);
  const double *state = domain.state.begin();
  fit_frame_to_state(run_state.frame, domain.layout, state, *setup.law, maxima.largest);
  const auto limited = count_marks(integrator->limited_slots(), integrator->solution());
  write_vtu(*directory, run_state, integrator->solution_of(state), limited, maxima.largest);
  if (const std::string note = describe(run_state.frame, dim);
      note != std::exchange(last_note, note))
    std::cout << (note.empty() ? "The VTU files hold true values again.\n" : note) << std::flush;
}

template <int dim>
RecordSlice Simulation<dim>::records()
{
  if (!integrator)
    make_integrator();
  return records_of(integrator->solution_of(domain.state.begin()), domain.keys());
}

template <int dim>
void Simulation<dim>::save(OutputDirectory *directory)
{
  const Stopwatch::Scope scope(watch, Stopwatch::checkpoints);
  if (monitors)
    monitors->save();
  if (directory == nullptr)
    return;
  const RecordSlice cells = records();
  write_checkpoint(*directory, parameters, run_state, cells, maxima.largest.names,
                   records_of(maxima.largest, domain.layout.volumes,
                              maxima.empty() ? std::vector<CellKey>() : cells.keys));
}

template <int dim>
Summary Simulation<dim>::finish(OutputDirectory *directory, const std::string &status)
{
  integrator.reset(); // The exact solution and the tables need its memory.
  const Layout<dim> &layout = domain.layout;
  const double *state = domain.state.begin();
  Summary summary = {status,
                     {},
                     run_state.time,
                     layout.topology->n_cells,
                     run_state.history,
                     run_state.stepping_seconds,
                     layout.totals(state),
                     {},
                     {},
                     run_state.series.empty() ? std::nullopt : std::optional(run_state.frame)};
  const Components final_magnitudes = magnitudes(layout, state);
  const Abilities equation = setup.law->abilities();
  for (const Component &component : unknowns_among(setup.law->conserved_variables(), *setup.law)) {
    const std::size_t c = summary.names.size();
    const double outflow = summary.history.outflow[c];
    const double defect = std::abs(summary.totals[c] + outflow - run_state.initial_totals[c]);
    // The components of a vector share their scale, since one of them may be nothing but rounding.
    const std::size_t first = c - std::max(component.direction, 0);
    double scale = std::abs(outflow);
    for (std::size_t k = first; k < first + component.length; ++k)
      scale = std::max({scale, run_state.initial_magnitudes[k], final_magnitudes[k]});
    summary.names.push_back(component.name);
    const bool is_forced = c < static_cast<std::size_t>(setup.law->bare().n_components()) &&
                           setup.law->model().is_forced[c];
    const bool is_conserved =
        !is_forced && (!layout.topology->is_radial() || component.direction != 0);
    if (!equation.has_source)
      summary.conservation_errors.push_back(
          is_conserved ? std::optional(scale > 0. ? defect / scale : 0.) : std::nullopt);
  }

  const bool has_exact = setup.exact_state && run_state.time == parameters.end_time;
  if (has_exact) {
    const Stopwatch::Scope scope(watch, Stopwatch::measurements);
    std::vector<double> exact(layout.n_dofs());
    domain.sample(setup.exact_state, exact.data());
    summary.errors = errors_between<dim>(layout, state, exact.data(), setup.in_region);
    if (!summary.errors->are_finite()) {
      summary.errors.reset();
      if (domain.ranks().is_root())
        std::cerr << "active-flux: warning: the exact solution is not finite everywhere, so no "
                     "errors are reported\n";
    }
  }
  if (directory == nullptr)
    return summary;

  if (parameters.output.tables.value_or(dim == 1)) {
    const Stopwatch::Scope scope(watch, Stopwatch::tables);
    write_tables(*directory, layout, *setup.law, state, maxima.largest);
    if constexpr (dim == 1)
      if (has_exact)
        write_exact_curve(*directory, layout, *setup.law, setup.exact_state);
  }
  summary.instruction_set = setup.law->model().instruction_set;
  summary.seconds = watch.seconds();
  summary.peak_memory = domain.ranks().max(peak_memory());
  directory->write("summary.json", [&](std::ostream &file) { write_json(file, summary); });
  if (monitors)
    monitors->save();
  return summary;
}

template class Simulation<1>;
template class Simulation<2>;
template class Simulation<3>;
} // namespace ActiveFlux::internal
