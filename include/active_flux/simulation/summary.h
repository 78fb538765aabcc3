#pragma once

#include <active_flux/equations/model.h>
#include <active_flux/output/snapshot_frame.h>
#include <active_flux/simulation/errors.h>
#include <active_flux/simulation/stopwatch.h>
#include <active_flux/time/history.h>

#include <iosfwd>

namespace ActiveFlux::internal
{
/// What a run reports when it ends.
struct Summary
{
  std::string status;             ///< "finished", "interrupted" or "failed".
  std::vector<std::string> names; ///< Of the conserved components.
  double final_time = 0.;
  std::size_t cells = 0;
  History history;
  double stepping_seconds = 0.; ///< With adaptation, and since the first start of a resumed run.
  Components totals;

  /// The change of each total that the history does not explain, relative to the
  /// integral of the component's magnitude, or to what its flux moves if that is more. Empty if
  /// there is a source and no `balance`, and nothing for a component on which a force acts.
  std::vector<std::optional<double>> conservation_errors;

  std::optional<Errors> errors;
  std::optional<SnapshotFrame> frame; ///< Of the last snapshot.

  std::string instruction_set = {}; ///< Of the kernels.
  Stopwatch::Seconds seconds = {};  ///< Of the root, in this part of a resumed run.
  double peak_memory = 0.;          ///< In bytes, of the rank with the most.

  /// The first total at the start, what it has gained in each way, its end, and what is left
  /// unexplained. It is empty unless the physics module names its `fluid`.
  std::vector<std::pair<std::string, double>> balance = {};
  std::string fluid = {};
};

/// Gives a summary that has its totals and its history the names, the conservation errors and the
/// balance. It warns if the nodes have not resolved a source. All ranks must call this.
template <int dim>
void check_conservation(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                        const double *state, const Components &initial_totals,
                        const Components &initial_magnitudes, Summary &summary);

void print(std::ostream &stream, const Summary &summary);
void write_json(std::ostream &file, const Summary &summary);
} // namespace ActiveFlux::internal
