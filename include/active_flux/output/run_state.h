#pragma once

#include <active_flux/output/snapshot_frame.h>

#include <vector>

namespace ActiveFlux::internal
{
/// The times and the names of the snapshots.
using SnapshotList = std::vector<std::pair<double, std::string>>;

/// How far the output of a run has come.
struct RunState
{
  double time = 0.;
  SnapshotList series;
  SnapshotFrame frame; ///< Of the latest snapshot.
};
} // namespace ActiveFlux::internal
