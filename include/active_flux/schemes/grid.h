#pragma once

#include <active_flux/base/values.h>

/// A grid is what the 2D safeguard knows of a mesh: arrays, and loops over packs of places. BoxGrid
/// finds the neighbours of a place by arithmetic, MeshGrid looks them up in tables.
///
/// | Loop | Calls its function with |
/// |---|---|
/// | `for_each_face` | a GridFace |
/// | `for_each_cell` | a cell |
/// | `for_each_side` | each GridSide of a cell |
/// | `for_each_point` | a point, and the lanes that are in use |
/// | `for_each_cell_at` | each cell that touches a point, and its weight in their mean |
///
/// `sense` sets the roughness of an edge to one if an EdgeSensor finds it rough, and else to zero.
/// Once all edges have been sensed, `has_rough_edges` clears those on the boundary, and tells
/// whether any were found. A loop's `reach` is the number of layers around a tile that later loops
/// will read. A grid without such a halo fetches those values from their owners in `share_cells`,
/// which also copies each cell on the boundary to the one beyond it.
namespace ActiveFlux::internal
{
template <class Own, class Other, class Number>
struct GridFace
{
  Own place;
  std::array<Other, 2> cells;      ///< The normal points from the first to the second.
  std::array<Other, 2> far_points; ///< The midpoints of the opposite edges.
  Values<2, Number> normal;
  Number depth; ///< The smaller volume over the area.
  Mask<Number> is_inside;
};

/// A face as one of its cells sees it.
template <class Place, class Number>
struct GridSide
{
  Place face, neighbour;
  Values<2, Number> normal; ///< Outward.
  Number weight;            ///< Of the face's flux in the divergence.
};

/// The finite volume step with the grid's fluxes.
template <class Grid>
ACTIVE_FLUX_KERNEL void update_averages(const Grid &grid, const double dt)
{
  grid.for_each_cell(1, [&](const auto &cell) {
    grid.new_values.set(cell, grid.old_values[cell] -
                                  typename Grid::Number(dt) * grid.divergence(grid.fluxes, cell));
  });
}
} // namespace ActiveFlux::internal
