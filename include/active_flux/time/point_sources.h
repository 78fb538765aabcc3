#pragma once

#include <active_flux/operators/kernel.h>

namespace ActiveFlux::internal
{
/// The cells of this rank that hold a position.
struct HoldingCells
{
  std::vector<std::size_t> cells;
  double count = 0.;       ///< On all ranks. It is above one on a face or at a vertex.
  bool is_outside = false; ///< Then these are the nearest cells, if any are near.
};

/// Those of each point source. All ranks must call this.
template <int dim>
std::vector<HoldingCells> find_holding_cells(const Layout<dim> &layout,
                                             const Exchange<dim> &exchange);

/// Adds fluid to the averages of single cells after each step, as much as the integral of a rate
/// over that step. It brings no momentum and no tracer. A negative rate takes fluid with its
/// momentum and its tracers, but no more than the cell has.
template <int dim>
class PointSources
{
public:
  /// Both arguments must outlive it. If it `checks`, it throws an InputError for a position outside
  /// of the mesh. All ranks must call this.
  PointSources(const Exchange<dim> &exchange, const GridStorage<dim> &grid, bool checks);

  /// Integrates the rates between two times. Throws an InputError if one has no value there.
  void look_at(double begin, double end);

  /// The states that these amounts lead to, by their slots on this rank. `gains` gets what the
  /// totals gain by that.
  std::map<int, Components> changed(const SplitArray &values, int n_unknowns,
                                    Components &gains) const;

private:
  struct Cell
  {
    std::size_t source;
    int slot;
    double volume, fraction;
  };

  const std::vector<typename Exchange<dim>::PointSource> &sources;
  std::vector<Cell> cells;
  std::vector<double> amounts;
};
} // namespace ActiveFlux::internal
