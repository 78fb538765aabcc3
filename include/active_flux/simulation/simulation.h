#pragma once

#include <active_flux/simulation/domain.h>
#include <active_flux/simulation/output/summary.h>
#include <active_flux/simulation/output/vtu_series.h>

namespace ActiveFlux::internal
{
/// One run, from the initial data to the end time.
template <int dim>
class Simulation
{
public:
  /// Finds any remaining fault of the input, and touches no file.
  Simulation(const Parameters &parameters, const Setup<dim> &setup, int extra_refinements = 0);

  /// Writes to `directory` unless that is null. If the run fails, the last good state is written
  /// before the RunError is passed on.
  Summary run(OutputDirectory *directory);

  Domain<dim> domain;

private:
  void advance_to(double stop, const std::function<void(double)> &after_step);
  void write_snapshot(OutputDirectory *directory);
  Summary finish(OutputDirectory *directory, const std::string &status);

  const Parameters &parameters;
  const Setup<dim> &setup;
  std::unique_ptr<Stepper<dim>> stepper;
  double time = 0.;
  double stepping_seconds = 0.;
  Components initial_totals, initial_magnitudes;
  VtuSeries series;
};
} // namespace ActiveFlux::internal
