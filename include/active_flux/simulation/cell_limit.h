#pragma once

#include <active_flux/input/parameters.h>

namespace ActiveFlux::internal
{
/// Tells the user about the two limits on the cells of an adaptive run. `Refinement/Maximum cells`
/// holds the mesh. The memory ends the run, since the result would otherwise depend on the machine.
class CellLimit
{
public:
  /// Throws an InputError if the initial mesh has too many cells.
  CellLimit(const Parameters &parameters, std::size_t n_initial_cells);

  /// Warns, once in a run, that the limit holds refinement back.
  void note_shortage(double time);

  /// Throws if `n_cells` are more than `fitting`: an InputError at the start, and later a RunError.
  static void require_room(double n_cells, double fitting, double time);

  const std::size_t most; ///< Zero for no limit.

private:
  bool has_warned = false;
};
} // namespace ActiveFlux::internal
