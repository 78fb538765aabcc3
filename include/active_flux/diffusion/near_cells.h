#pragma once

#include <active_flux/grids/storage.h>
#include <active_flux/grids/tables/skeleton.h>
#include <active_flux/levels/region.h>

namespace ActiveFlux::internal
{
/// The geometry of a cell at one of its nodes.
template <int dim, class Number = double>
struct NodeMetric
{
  std::array<Values<dim, Number>, dim> inverse; ///< The gradients of the reference coordinates.
  Number weight;         ///< In Simpson's rule for an integral over the cell.
  Number inverse_radius; ///< Zero in planar geometry and on the axis.
};

template <int dim>
NodeMetric<dim> metric_at(const Shape<dim> &shape, int node, Geometry geometry);

/// A cell of this rank, or one that touches those.
template <int dim>
struct NearCell
{
  struct Side
  {
    int face;           ///< The slot of its flux; negative if it has none on this rank, or several.
    double orientation; ///< -1 if that flux points into the cell, else 1.
    std::optional<unsigned int> id; ///< Set on the boundary.
    BoundaryKind kind;              ///< There. The axis is a wall.
  };

  typename GridStorage<dim>::CellSlots slots;
  Shape<dim> shape;
  std::array<Side, std::size_t{2} * dim> sides;
  bool is_own;
  int number; ///< On a general mesh, among the cells of that.
};

/// Visits these cells on either kind of grid. A box must not have levels.
template <int dim>
class NearCells
{
public:
  /// Both arguments must outlive it.
  NearCells(const GridStorage<dim> &grid, const Boundaries<dim> &boundaries);

  /// The order of the cells depends on the geometry alone.
  void for_each(const std::function<void(const NearCell<dim> &)> &f) const;

  const GridStorage<dim> &grid;
  const Geometry geometry;

  std::optional<Skeleton<dim>> skeleton; ///< Of a general mesh.
  Region<dim> own, near;                 ///< Of a box. The second goes on beyond periodic sides.

private:
  NearCell<dim> in_box(const Index<dim> &index) const;
  NearCell<dim> in_mesh(int k, const std::vector<int> &faces) const;

  const Boundaries<dim> &boundaries;
};
} // namespace ActiveFlux::internal
