#pragma once

#include <active_flux/output.h>
#include <active_flux/simulation/data_watch.h>
#include <active_flux/simulation/mesh/make_mesh.h>
#include <active_flux/simulation/outflow_watch.h>
#include <active_flux/simulation/progress.h>
#include <active_flux/simulation/resuming.h>
#include <active_flux/simulation/summary.h>

namespace ActiveFlux::internal
{
/// How a run begins, and whether it writes.
struct RunChoices
{
  bool resumes = false;
  bool overwrites = false; ///< Whether a new run may remove a checkpoint.
  bool writes = true;
  int extra_refinements = 0; ///< Of the mesh, beyond what the parameters say.
};

/// One run of a parameter file. It uses Solver and Output as any other program can.
template <int dim>
class Simulation
{
public:
  /// Sets the initial state, or that of the checkpoint, and touches no file. The set-up counts from
  /// when `watch` was made. All three must outlive it.
  Simulation(const Parameters &parameters, const Setup<dim> &setup, Stopwatch &watch,
             const RunChoices &choices);

  /// If the run fails, the last good state is written before the RunError is passed on; after a
  /// signal, a checkpoint is.
  Summary run();

private:
  const Parameters &parameters;
  const Setup<dim> &setup;
  Stopwatch &watch;
  const bool writes;
  RunNotes notes;

public:
  const InitialMesh<dim> mesh;
  Solver<dim> solver;
  CompactState state;
  std::optional<Output<dim>> output;
  double time = 0.;

private:
  void set_adaptivity();
  void require_data() const;

  /// These return false if a signal has stopped the steps.
  bool advance_to(double stop, Progress &progress);
  bool advance_or_report(double stop, Progress &progress);

  void watch_open_sides();
  void record();
  void write_snapshot();
  void save();
  Summary finish(const std::string &status);

  DataWatch<dim> data_watch{parameters, setup};
  OutflowWatch outflow_watch;
  AxisWatch axis_watch;
  std::string last_note; ///< What the user was last told about the frame of the snapshots.
};
} // namespace ActiveFlux::internal
