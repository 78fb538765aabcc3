#pragma once

#include <active_flux/simulation/domain.h>
#include <active_flux/simulation/output/progress.h>
#include <active_flux/simulation/output/summary.h>
#include <active_flux/simulation/output/vtu_series.h>
#include <active_flux/simulation/refinement.h>

namespace ActiveFlux::internal
{
/// One run, from the initial data to the end time.
template <int dim>
class Simulation
{
public:
  /// Finds any remaining fault of the input, and touches no file.
  Simulation(const Parameters &parameters, const Setup<dim> &setup, int extra_refinements = 0);

  /// Continues from a checkpoint.
  Simulation(const Parameters &parameters, const Setup<dim> &setup, const Checkpoint &checkpoint);

  /// Writes to `directory` unless that is null. If the run fails, the last good state is written
  /// before the RunError is passed on; after a signal, a checkpoint is.
  Summary run(OutputDirectory *directory);

  Domain<dim> domain;

private:
  /// Returns false if a signal has stopped the steps.
  bool advance_to(double stop, Progress &progress);
  bool advance_or_report(double stop, Progress &progress, OutputDirectory *directory);
  void make_stepper();
  void adapt_mesh();
  Refinement refinement(double shortest_edge) const;
  std::uint64_t steps_between_adaptations() const;
  void write_snapshot(OutputDirectory *directory);
  void save(OutputDirectory *directory);
  Summary finish(OutputDirectory *directory, const std::string &status);

  const Parameters &parameters;
  const Setup<dim> &setup;
  std::unique_ptr<Stepper<dim>> stepper;
  Course course;
};
} // namespace ActiveFlux::internal
