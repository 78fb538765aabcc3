#pragma once

#include <active_flux/time/history.h>
#include <active_flux/time/prescribed_states.h>

namespace ActiveFlux::internal
{
/// Shortens the steps until they follow the sources and the boundary data; see doc/sources.md. An
/// error here is a multiple of what is tolerated.
template <int dim>
class ErrorControl
{
public:
  /// All arguments must outlive it.
  ErrorControl(const Workspace<dim> &work, PrescribedStates<dim> &prescribed, History &history);

  /// Looks at boundary data that may change, over a step, and returns their extremes.
  Extremes scan_boundary(double time, double dt, double end_time);

  /// The error of those data, if waves cross so many cells in that step.
  double boundary_error(double crossings) const;

  /// Adds states to the variation of the run, by which errors are judged.
  void watch(const Extremes &states);

  /// At how many equal intervals a step looks at the source.
  int source_looks(double dt, double end_time) const;

  /// The same for given fields that change with the time. It is two unless the step is long.
  static int field_looks(double dt, double end_time);

  Components variation() const;

  /// Nothing if a step with this error is accepted, else the length to try next.
  std::optional<double> judge(double error, double dt);

  /// Whether steps look at boundary data and sources no more often than their stages do.
  bool looks_sparingly = false;

private:
  const Workspace<dim> &work;
  PrescribedStates<dim> &prescribed;
  History &history;
  const Communicator &ranks;
  const double n_faces; ///< Those with a prescribed state, on all ranks.

  /// For each such face of this rank: the states at the two ends of the last scan, and the largest
  /// distance of the data from the line between them.
  std::vector<Components> first, last, distances;
};
} // namespace ActiveFlux::internal
