#include <active_flux/base/world.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/input/text.h>
#include <active_flux/numerics/tuning.h>
#include <active_flux/output/tables.h>
#include <active_flux/simulation/cell_limit.h>
#include <active_flux/simulation/interruption.h>
#include <active_flux/simulation/mesh/mesh_size.h>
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

/// The first step is tried with the length that the CFL condition allows, and each retry shortens
/// it by a limited factor. Later steps may be much longer, as after a blast, so the limit lies far
/// above any run that could finish.
void check_first_step(const History &history, const double end)
{
  constexpr double most_steps = 1e12;
  if (history.steps == 1 &&
      end / most_steps * std::pow(tuning::most_shrinking, history.retries) > history.last_step)
    throw InputError(text(end, " is too far away: the CFL number, the cells and the wave speeds ",
                          "allow steps of ", history.last_step,
                          ", so the run would need more than ", most_steps, " of them"),
                     "Time/End time");
}

/// The fixpoint operator, if it is asked for, takes curved cells as straight ones.
RunNotes notes_of_new_run(const Scheme &scheme)
{
  RunNotes notes;
  notes.follows_curves = scheme.evolution != Evolution::fixpoint;
  notes.may_have_levels = true;
  return notes;
}

template <int dim>
Scheme scheme_for(const Setup<dim> &setup, const RunNotes &notes)
{
  Scheme scheme = setup.scheme;
  scheme.fast_path = scheme.fast_path && (notes.may_have_levels || setup.adaptivity.levels == 0);
  return scheme;
}

/// `exact.csv`: the exact solution along an interval, for plots.
void write_exact_curve(std::ostream &file, const Topology<1> &topology, const Setup<1> &setup)
{
  constexpr int n_rows = 4000;
  const Columns<1> columns(*setup.law);
  std::vector<std::string> names = columns.formula_variables();
  names.erase(names.begin());

  write_csv(file, names, n_rows, [&](const std::size_t i) {
    const Position<1> x = {topology.lower[0] +
                           (topology.upper[0] - topology.lower[0]) * (i + 0.5) / n_rows};
    const auto row = columns.formula_arguments(0., x, setup.exact_state(x));
    return std::vector<double>(&row[1], &row[1] + names.size());
  });
}
} // namespace

template <int dim>
Simulation<dim>::Simulation(const Parameters &parameters, const Setup<dim> &setup, Stopwatch &watch,
                            const RunChoices &choices)
    : parameters(parameters), setup(setup), watch(watch), writes(choices.writes),
      notes(choices.resumes ? read_notes(parameters) : notes_of_new_run(setup.scheme)),
      mesh(make_mesh(parameters, setup, choices.extra_refinements, notes.follows_curves)),
      solver(blaming("Mesh", [&] {
        return Solver<dim>(*mesh.triangulation, *mesh.mapping, setup.law, setup.boundaries,
                           scheme_for(setup, notes), parameters.mesh.geometry);
      }))
{
  set_adaptivity();
  for (const DerivedVariable<dim> &variable : setup.output.variables)
    solver.define_variable(variable);
  solver.track_maxima(split_list(parameters.output.maxima, ','));
  if (setup.output.arrival)
    solver.track_arrival(*setup.output.arrival);
  OutputOptions<dim> options = setup.output.options;
  options.overwrites = choices.overwrites;
  output.emplace(solver, options);

  if (choices.resumes) {
    output->problem = problem_of(parameters);
    time = output->resume(state);
    for (const Components &totals : {notes.initial_totals, notes.initial_magnitudes})
      if (static_cast<int>(totals.size()) != setup.law->n_components())
        throw damaged_checkpoint("it lacks the totals of its variables");
  } else {
    solver.interpolate_conserved(setup.initial_state, state);
    notes.initial_totals = solver.totals(state);
    notes.initial_magnitudes = magnitudes(solver.layout(), state.entries.data());
  }
  require_data();
}

template <int dim>
void Simulation<dim>::set_adaptivity()
{
  solver.set_adaptivity(setup.adaptivity);
  if (setup.adaptivity.levels == 0)
    return;
  solver.signals.cells_flagged.connect(
      CellLimit{parameters.refinement.maximum_cells,
                most_adaptive_cells(parameters, setup.law->n_components(),
                                    !solver.takes_fast_path(), solver.layout().topology->n_cells)});
  solver.signals.pre_adaptation.connect([this] { watch.turn_to(Stopwatch::adaptation); });
  solver.signals.post_adaptation.connect([this] { watch.turn_to(Stopwatch::steps); });
}

template <int dim>
void Simulation<dim>::require_data() const
{
  const Layout<dim> &layout = solver.layout();
  data_watch.check_start(layout, state.entries.data(), time);

  // The exact solution is not needed before the end, when a refusal would cost the whole run.
  if (!parameters.data.empty() && !parameters.exact_solution.state.expression.empty())
    world().together([&] {
      for (std::size_t i = 0; i < layout.n_points() + layout.n_cells(); ++i)
        setup.exact_state(position_of(layout, i));
    });
}

template <int dim>
Summary Simulation<dim>::run()
{
  watch.turn_to(Stopwatch::other);
  std::optional<Interruption> interruption;
  if (writes) {
    interruption.emplace();
    if (output->lacks_rows())
      record();
    output->write_file("parameters.prm",
                       [&](std::ostream &file) { file << parameters.table.print(false); });
  }
  if (solver.history().steps == 0)
    write_snapshot();
  axis_watch.check(*mesh.triangulation, *setup.law, setup.boundaries, parameters.mesh.geometry);

  const OutputParameters &wanted = parameters.output;
  const double end = parameters.end_time;
  Progress progress(time, end);
  while (time < end) {
    const double next_snapshot = next_multiple(time, wanted.interval, end);
    const double next_checkpoint = next_multiple(time, wanted.checkpoint_interval, end);
    const double next_row = next_multiple(time, wanted.monitor_interval, end);
    const bool goes_on =
        advance_or_report(std::min({next_snapshot, next_checkpoint, next_row}), progress);

    const auto is_due = [&](const double moment, const double interval) {
      return time == end || (moment < end && moment - time <= 1e-9 * interval);
    };
    if (is_due(next_row, wanted.monitor_interval))
      record();
    if (is_due(next_snapshot, wanted.interval)) {
      write_snapshot();
      watch_open_sides();
    }
    if (!goes_on ||
        (wanted.checkpoint_interval > 0. && is_due(next_checkpoint, wanted.checkpoint_interval)))
      save();

    if (!goes_on && time < end) {
      finish("interrupted");
      throw RunError(text("stopped by a signal at t = ", time,
                          "; a checkpoint is saved, and --resume continues from it"));
    }
  }
  return finish("finished");
}

template <int dim>
bool Simulation<dim>::advance_or_report(const double stop, Progress &progress)
{
  const auto keep_state = [&](const char *which) {
    write_snapshot();
    finish("failed");
    return text("\nThe ", which, " state, at t = ", time, ", is in ", parameters.output.directory,
                '.');
  };

  dealii::Timer timer;
  try {
    const bool goes_on = advance_to(stop, progress);
    notes.stepping_seconds += timer.wall_time();
    return goes_on;
  } catch (const RunError &error) {
    notes.stepping_seconds += timer.wall_time();

    // Missing data may be the true cause.
    data_watch.check_step(solver, state, stop);
    if (!writes)
      throw;
    throw RunError(
        text(error.what(), keep_state("last good"),
             setup.scheme.safeguard ? "" : " Safeguard = true keeps states admissible."));
  } catch (const InputError &error) {
    notes.stepping_seconds += timer.wall_time();

    // A gap in data may show only when the run reaches it. A transfer that meets one loses its
    // state.
    if (!writes || solver.history().steps == 0 ||
        world().any(state.entries.size() != solver.layout().n_dofs()))
      throw;
    throw InputError(error.what() + keep_state("last"), error.parameter);
  }
}

template <int dim>
bool Simulation<dim>::advance_to(const double stop, Progress &progress)
{
  const Stopwatch::Scope scope(watch, Stopwatch::steps);
  bool is_interrupted = false;
  solver.advance(state, time, stop, [&](const double now) {
    time = now;
    check_first_step(solver.history(), parameters.end_time);
    progress.report(now);
    data_watch.check_step(solver, state, now);
    if (parameters.output.monitor_interval == 0.)
      record();
    is_interrupted = world().any(Interruption::is_pending());
    return !is_interrupted;
  });
  return !is_interrupted;
}

template <int dim>
void Simulation<dim>::watch_open_sides()
{
  axis_watch.check(*mesh.triangulation, *setup.law, setup.boundaries, parameters.mesh.geometry);
  if (outflow_watch.is_curious(solver.history()))
    outflow_watch.check(solver.history(), time,
                        std::max(notes.initial_totals[0], solver.totals(state)[0]));
}

template <int dim>
void Simulation<dim>::record()
{
  if (!writes || !setup.output.options.has_history)
    return;
  const Stopwatch::Scope scope(watch, Stopwatch::measurements);
  output->record(state, time);
}

template <int dim>
void Simulation<dim>::write_snapshot()
{
  if (!writes || !parameters.output.vtu)
    return;
  const Stopwatch::Scope scope(watch, Stopwatch::snapshots);
  output->write_snapshot(state, time);
  if (const std::string note = describe(*output->frame(), dim);
      note != std::exchange(last_note, note))
    std::cout << (note.empty() ? "The VTU files hold true values again.\n" : note) << std::flush;
}

template <int dim>
void Simulation<dim>::save()
{
  if (!writes)
    return;
  const Stopwatch::Scope scope(watch, Stopwatch::checkpoints);
  output->problem = problem_of(parameters);
  output->notes = notes.encoded();
  output->save(state, time);
}

template <int dim>
Summary Simulation<dim>::finish(const std::string &status)
{
  solver.release_memory(); // The exact solution and the tables need it.
  Summary summary = {status,
                     {},
                     time,
                     solver.layout().topology->n_cells,
                     solver.history(),
                     notes.stepping_seconds,
                     solver.totals(state),
                     {},
                     {},
                     output->frame()};
  check_conservation(solver.layout(), *setup.law, state.entries.data(), notes.initial_totals,
                     notes.initial_magnitudes, summary);

  const bool has_exact = setup.exact_state && time == parameters.end_time;
  if (has_exact) {
    const Stopwatch::Scope scope(watch, Stopwatch::measurements);
    std::vector<double> exact(state.entries.size());
    sample(solver.layout(), setup.exact_state, exact.data(), mesh.periodic);
    summary.errors =
        errors_between<dim>(solver.layout(), state.entries.data(), exact.data(), setup.in_region);
    if (!summary.errors->are_finite()) {
      summary.errors.reset();
      warn("the exact solution is not finite everywhere, so no errors are reported");
    }
  }
  if (!writes)
    return summary;

  if (parameters.output.tables.value_or(dim == 1)) {
    const Stopwatch::Scope scope(watch, Stopwatch::tables);
    output->write_tables(state);
    if constexpr (dim == 1)
      if (has_exact)
        output->write_file("exact.csv", [&](std::ostream &file) {
          write_exact_curve(file, *solver.layout().topology, setup);
        });
  }

  if (setup.output.options.has_maps) {
    const Stopwatch::Scope scope(watch, Stopwatch::tables);
    output->write_maps(state);
  }

  summary.instruction_set = setup.law->model().instruction_set;
  summary.seconds = watch.seconds();
  summary.peak_memory = world().max(peak_memory());
  output->write_file("summary.json", [&](std::ostream &file) { write_json(file, summary); });
  output->flush();
  return summary;
}

#define ACTIVE_FLUX_INSTANTIATE(dim) template class Simulation<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
