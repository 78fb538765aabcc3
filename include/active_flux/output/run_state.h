#pragma once

#include <active_flux/output/vtu_frame.h>
#include <active_flux/time/history.h>

#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// The times and names of the files that `solution.pvd` lists.
using VtuSeries = std::vector<std::pair<double, std::string>>;

/// How far a run has come, apart from its mesh and state.
struct RunState
{
  double time = 0.;
  double stepping_seconds = 0.;
  History history;
  Components initial_totals, initial_magnitudes;
  bool follows_curves = false; ///< Whether curved cells are taken as such, or as straight ones.
  bool has_blocks = false;     ///< Whether the run takes the fast path for adaptive boxes.
  VtuSeries series;
  VtuFrame frame; ///< Of the latest snapshot.
};
} // namespace ActiveFlux::internal
