#pragma once

#include <active_flux/input/parameters.h>

namespace ActiveFlux::internal
{
/// Tells the user about the two limits on the cells of an adaptive run. `Refinement/Maximum cells`
/// holds the mesh. The memory ends the run, since the result would otherwise depend on the machine.
struct CellLimit
{
  /// A slot for `Solver::signals.cells_flagged`. It warns once that the limit holds refinement
  /// back. If the cells do not fit, it throws an InputError at the start, and later a RunError.
  void operator()(double time, double n_cells, bool is_limited);

  int most;       ///< The parameter.
  double fitting; ///< Into the memory.
  bool has_warned = false;
};
} // namespace ActiveFlux::internal
