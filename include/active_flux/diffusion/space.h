#pragma once

#include <active_flux/diffusion/box_assembly.h>
#include <active_flux/diffusion/table_assembly.h>

namespace ActiveFlux::internal
{
/// The finite element space on a grid, which all viscous terms of a run share. It has one of the
/// two assemblies. All ranks take part in its construction.
template <int dim>
struct DiffusionSpace
{
  DiffusionSpace(GridStorage<dim> &grid, const Boundaries<dim> &boundaries)
      : grid(grid), cells(grid, boundaries), slots(grid.layout.n_points() + grid.layout.n_cells())
  {
    if (cells.skeleton)
      tables.emplace(grid, cells);
    else
      box.emplace(grid, cells);
    grid.for_each_own_run([&](const std::size_t place, const int slot, const int length) {
      std::iota(&slots[place], &slots[place] + length, slot);
    });
  }

  /// Of a point, or of the centre of a cell.
  double mass(const int slot) const
  {
    return 1. / (box ? box->inverse_masses : tables->inverse_masses)(slot, 0);
  }

  bool has_hanging_nodes() const { return tables && tables->has_hanging_nodes; }

  /// Interpolates some changes of the state at these nodes. All ranks must call this.
  void interpolate(const Array &changes) const
  {
    if (tables)
      tables->interpolate(changes);
  }

  GridStorage<dim> &grid;
  NearCells<dim> cells;
  std::optional<BoxAssembly<dim>> box;
  std::optional<TableAssembly<dim>> tables;
  std::vector<int> slots; ///< Of the places of the layout.
};
} // namespace ActiveFlux::internal
