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
  DiffusionSpace(GridStorage<dim> &grid, const Boundaries<dim> &boundaries);

  /// Of a cell of the layout.
  int cell_slot(const std::size_t cell) const { return slots[grid.layout.n_points() + cell]; }

  /// The integral of a function with the `average(cell)`. It has the same bits on any number of
  /// ranks, all of which must call this.
  double integral(const std::function<double(std::size_t)> &average) const;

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
