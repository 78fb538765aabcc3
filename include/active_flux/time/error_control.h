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

  /// Of the boundary data over a step. `crossing_time` gives the step that some waves allow, and
  /// `waves` are those of the state.
  double boundary_error(double time, double dt, double end_time, Extremes waves,
                        const std::function<double(const Extremes &)> &crossing_time);

  /// Adds states to the variation of the run, by which errors are judged.
  void watch(const Extremes &states);

  /// At how many equal intervals a step looks at the source.
  int source_looks(double dt, double end_time) const;

  /// The same for given fields that change with the time. It is two unless the step is long.
  static int field_looks(double dt, double end_time);

  Components variation() const;

  /// Nothing if a step with this error is accepted, else the length to try next.
  std::optional<double> judge(double error, double dt);

private:
  /// The mean over all prescribed faces of their largest error, relative to the variation.
  double relative_mean(const std::vector<Components> &errors) const;

  const Workspace<dim> &work;
  PrescribedStates<dim> &prescribed;
  History &history;
  const Communicator &ranks;
  const double n_faces; ///< Those with a prescribed state, on all ranks.
};
} // namespace ActiveFlux::internal
