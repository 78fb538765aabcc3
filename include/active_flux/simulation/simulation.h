#pragma once

#include <active_flux/output/checkpoint.h>
#include <active_flux/output/progress.h>
#include <active_flux/output/summary.h>
#include <active_flux/output/vtu_series.h>
#include <active_flux/simulation/adaptivity.h>
#include <active_flux/simulation/data_watch.h>
#include <active_flux/simulation/domain.h>
#include <active_flux/simulation/maxima.h>
#include <active_flux/simulation/monitors.h>
#include <active_flux/time/integrator.h>

namespace ActiveFlux::internal
{
/// One run, from the initial data to the end time.
template <int dim>
class Simulation
{
public:
  /// Finds any remaining fault of the input, and touches no file. The set-up counts from
  /// when `watch` was made.
  Simulation(const Parameters &parameters, const Setup<dim> &setup, const Stopwatch &watch,
             int extra_refinements = 0);

  /// Continues from a checkpoint.
  Simulation(const Parameters &parameters, const Setup<dim> &setup, const Stopwatch &watch,
             const Checkpoint &checkpoint);

  /// Writes to `directory` unless that is null. If the run fails, the last good state is written
  /// before the RunError is passed on; after a signal, a checkpoint is.
  Summary run(OutputDirectory *directory);

  /// With all automatic choices made. It is known until the run has finished.
  const Scheme &scheme() const { return integrator->scheme; }

  /// Those of this rank's cells. They can be read until the next call. All ranks must call this.
  RecordSlice records();

  Domain<dim> domain;

private:
  /// Returns false if a signal has stopped the steps.
  bool advance_to(double stop, Progress &progress);
  bool advance_or_report(double stop, Progress &progress, OutputDirectory *directory);
  void require_data() const;
  void make_integrator();
  void open_monitors(OutputDirectory &directory);
  void adapt_mesh();
  void record_monitors(const Solution<dim> &solution);

  void write_snapshot(OutputDirectory *directory);
  void save(OutputDirectory *directory);
  Summary finish(OutputDirectory *directory, const std::string &status);

  const Parameters &parameters;
  const Setup<dim> &setup;
  DataWatch<dim> data_watch{parameters, *setup.law};
  Maxima<dim> maxima{parameters.output.maxima, *setup.law};
  RunState run_state;
  Adaptivity<dim> adaptivity{parameters, setup, domain, run_state};
  std::unique_ptr<Integrator<dim>> integrator;
  std::optional<Monitors<dim>> monitors;
  std::string last_note; ///< What the user was last told about the frame of the VTU files.

  Stopwatch watch;
};
} // namespace ActiveFlux::internal
