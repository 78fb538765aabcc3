#pragma once

#include <active_flux/base/communicator.h>

#include <deal.II/grid/tria.h>

namespace ActiveFlux::internal
{
/// Numbers that each cell takes along when the mesh changes.
template <int dim>
struct CellRows
{
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  std::size_t width;

  /// Sets the row of an active cell of this rank.
  std::function<void(const Cell &, double *)> pack;

  /// Sets the row of a parent from those of its children.
  std::function<void(const std::array<const double *, 1 << dim> &, double *)> merge;

  /// Takes the row of an active cell of this rank on the new mesh. A new child gets its parent's.
  std::function<void(const Cell &, const double *)> unpack;
};

/// Refines and coarsens the flagged cells, calls `redistribute`, and has deal.II carry the rows to
/// the new cells and their ranks. All ranks must call this.
template <int dim>
void carry_rows(dealii::Triangulation<dim> &mesh, const Communicator &ranks,
                const CellRows<dim> &rows, const std::function<void()> &redistribute);
} // namespace ActiveFlux::internal
