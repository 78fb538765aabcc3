#include <active_flux/output.h>
#include <active_flux/output/cell_records.h>
#include <active_flux/output/fit_frame.h>
#include <active_flux/output/maps.h>
#include <active_flux/output/monitors.h>
#include <active_flux/output/series.h>
#include <active_flux/output/tables.h>
#include <active_flux/solver/core.h>

namespace ActiveFlux
{
using namespace internal;

template <int dim>
class Output<dim>::Files
{
public:
  Files(SolverCore<dim> &core, OutputOptions<dim> the_options)
      : core(core), options(std::move(the_options)),
        columns(*core.law, core.variables, options.variables), monitors(core, options, columns)
  {
    core.follow_mesh();
    monitors.connect();
    fit_frame_to_mesh(run.frame, core.layout(),
                      core.adaptation ? core.adaptation->rules.levels : 0);
  }

  /// Finds the remaining faults of the options before it touches a file.
  OutputDirectory &open()
  {
    if (directory)
      return *directory;

    monitors.locate();
    directory.emplace(core.ranks(), options.directory, options.overwrites || resumes,
                      monitors.exist());
    try {
      if (options.has_maps && core.maxima)
        for (const std::string &name : core.maxima->columns().names)
          directory->claim(name_of_map(name));
      if (!resumes)
        directory->clear();
      monitors.open(*directory, run.time);
      series.emplace(*directory, run.series);
    } catch (...) {
      directory.reset();
      throw;
    }
    return *directory;
  }

  void note_time(const double time)
  {
    if (!(time >= 0. && std::isfinite(time)))
      throw InputError(text("an Output cannot write the time ", time));
    open();
    run.time = time;
  }

  SolverCore<dim> &core;
  const OutputOptions<dim> options;
  const OutputColumns<dim> columns;
  RunState run;
  bool resumes = false;
  std::optional<OutputDirectory> directory;
  Monitors<dim> monitors;
  std::optional<Series> series;
};

template <int dim>
Output<dim>::Output(Solver<dim> &solver, OutputOptions<dim> options)
    : files(std::make_unique<Files>(*solver.core, std::move(options)))
{}

template <int dim>
Output<dim>::~Output() = default;

template <int dim>
void Output<dim>::add_snapshot(const StateView &state, const double time)
{
  SolverCore<dim> &core = files->core;
  RunState &run = files->run;
  core.follow_mesh(state);
  files->note_time(time);
  if (!run.series.empty() && run.series.back().first >= time)
    return;

  const CellColumns maxima = core.maxima_with(state, time);
  std::vector<double> buffer;
  const double *entries = core.mesh.to_layout(state, buffer);
  fit_frame_to_state(run.frame, core.layout(), entries, time, files->columns, maxima);

  Integrator<dim> &integrator = core.integrator();
  const auto limited = count_marks(integrator.limited_slots(), integrator.solution());
  const Solution<dim> solution = integrator.solution_of(entries);
  files->series->add(Snapshot<dim>(solution, time, files->columns, limited, maxima, run.frame),
                     files->options.format, time);
}

template <int dim>
void Output<dim>::add_rows(const StateView &state, const double time)
{
  if (!files->monitors.exist())
    return;
  const Solution<dim> solution = files->core.solution_of(state);
  files->note_time(time);
  files->monitors.record(solution, time);
}

template <int dim>
bool Output<dim>::lacks_rows()
{
  files->open();
  return files->monitors.lack_rows();
}

template <int dim>
void Output<dim>::make_tables(const StateView &state)
{
  SolverCore<dim> &core = files->core;
  core.follow_mesh(state);
  const CellColumns maxima = core.maxima_with(state, core.latest_time);
  std::vector<double> buffer;
  internal::write_tables(files->open(), core.layout(), core.mesh.to_layout(state, buffer),
                         core.latest_time, files->columns, maxima);
}

template <int dim>
void Output<dim>::make_maps([[maybe_unused]] const StateView &state)
{
  if constexpr (dim == 2) {
    SolverCore<dim> &core = files->core;
    core.follow_mesh(state);
    const CellColumns maxima = core.maxima_with(state, core.latest_time);
    internal::write_maps(files->open(), core.layout(), maxima, files->options.georeference);
  } else {
    throw InputError("maps need a 2D mesh");
  }
}

template <int dim>
void Output<dim>::write_file(const std::string &name,
                             const std::function<void(std::ostream &)> &content)
{
  files->open().write(name, content);
}

template <int dim>
void Output<dim>::flush()
{
  files->monitors.save();
}

template <int dim>
void Output<dim>::make_checkpoint(const StateView &state, const double time)
{
  SolverCore<dim> &core = files->core;
  core.follow_mesh(state);
  files->note_time(time);
  flush();

  const CellColumns maxima = core.maxima_with(state, time, true);
  std::vector<double> buffer;
  const CellRecords<dim> records(core.mesh.dof_handler, core.layout());
  write_checkpoint(*files->directory, {problem, files->run, core.history, notes},
                   records.of_state(core.mesh.to_layout(state, buffer)), maxima.names,
                   records.of_columns(maxima));
}

template <int dim>
double Output<dim>::load(const StateHandle<dim> &state)
{
  SolverCore<dim> &core = files->core;
  if (files->directory)
    throw InputError("an Output can resume only before it has written anything");
  core.follow_mesh();

  const Checkpoint checkpoint = read_checkpoint(core.ranks(), files->options.directory, problem,
                                                notes, core.maxima.has_value());
  std::vector<double> entries = restore(core, checkpoint);
  const CheckpointHeader &header = checkpoint.header;

  // This takes no step, but judges the state by the very test that it passed before it was saved.
  core.history = header.history;
  try {
    core.integrator().advance(entries.data(), header.run.time, header.run.time, {});
  } catch (const RunError &error) {
    throw damaged_checkpoint(error.what());
  }
  core.history = header.history;
  core.mesh.write_back(entries, state, true);

  files->resumes = true;
  files->run.time = header.run.time;
  files->run.series = header.run.series;
  files->run.frame.value_scales = header.run.frame.value_scales;
  for (const auto &[name, numbers] : header.notes)
    notes[name] = numbers;
  return header.run.time;
}

template <int dim>
bool Output<dim>::can_resume() const
{
  std::error_code ignored;
  return files->core.ranks().any(std::filesystem::exists(
      files->options.directory / OutputDirectory::checkpoint_name, ignored));
}

template <int dim>
std::optional<SnapshotFrame> Output<dim>::frame() const
{
  return files->run.series.empty() ? std::nullopt : std::optional(files->run.frame);
}

#define ACTIVE_FLUX_INSTANTIATE(dim) template class Output<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
