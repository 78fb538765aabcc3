#pragma once

#include <active_flux/discretization/shape.h>

namespace ActiveFlux::internal
{
/// What lies beyond a side of a cell.
struct Link
{
  enum Kind : char
  {
    unknown, ///< A cell that this rank does not see.
    boundary,
    equal,
    coarser,
    finer ///< Several cells, which know this one as coarser.
  };

  Kind kind;
  char side; ///< Of the neighbour.
  bool is_periodic;
  unsigned int id; ///< The number of the neighbour, or the boundary id.
};

/// The cells that a rank owns, in the order of the layout, and then those that touch them.
template <int dim>
struct GeneralMesh
{
  struct Cell
  {
    Shape<dim> shape;

    /// That of the shape. The volume in the layout differs from it by the error of the parabolas
    /// if the cell comes from an adaptation, which must keep the sum of the volumes.
    double volume;

    typename Shape<dim>::NodeWeights weights; ///< Of the nodes in the average.

    /// For each node but the centre. Those of the layout come first, and then the ghosts.
    std::array<int, n_nodes<dim>> points;

    std::array<Link, std::size_t{2} * dim> links;
    int parent_corner; ///< The vertex that the cell shares with its parent.
  };

  std::vector<Cell> cells;
  std::vector<Position<dim>> positions; ///< Of the points.

  /// The boundary ids, on this rank, of the faces that have a periodic neighbour.
  std::vector<unsigned int> periodic_ids;

  // These hold for the cells of all ranks.

  bool is_along_axes = true;
  bool is_curved = false;
  bool has_own_weights = false; ///< Whether they differ from those of Simpson's rule.
};
} // namespace ActiveFlux::internal
