#pragma once

#include <active_flux/schemes/box/sides.h>

namespace ActiveFlux::internal
{
/// The tables, built once per mesh, that say how a tile is filled and where its results go.
template <int dim>
struct TilePlan
{
  /// Places of one kind that lie side by side both in the tile and in the state.
  struct Run
  {
    int kind, offset, length;
    std::size_t first_place;
  };

  /// A point on a prescribed side of the box.
  struct SidePoint
  {
    int side, kind, offset;
    std::size_t number;               ///< Among the prescribed positions.
    std::optional<std::size_t> place; ///< If it is an output of the tile.
  };

  /// A face on a side of the box, with its area, signed like its outward normal.
  struct SideFace
  {
    int direction, offset;
    double area;
  };

  Index<dim> origin, size;
  std::vector<Run> inputs, outputs;
  std::vector<Run> ghost_inputs; ///< Their places count the ghosts.
  std::vector<typename BoxSides<dim>::Rule> rules;
  std::vector<SidePoint> prescribed;
  std::vector<std::pair<int, std::size_t>> walls; ///< The sides and places of the outputs on one.
  std::vector<SideFace> faces;

  /// Each with its number among the prescribed positions, if it has one.
  std::vector<std::pair<BoundaryFace, std::optional<std::size_t>>> boundary_faces;
};

template <int dim>
struct Tiling
{
  std::vector<TilePlan<dim>> plans; ///< Those that need no ghosts come first.
  std::vector<Position<dim>> prescribed_positions;
  std::vector<std::size_t> ghosts; ///< The numbers in the box of the places of other ranks.
};

/// Covers the places that this rank owns with tiles.
template <int dim>
Tiling<dim> plan_tiles(const Topology<dim> &topology, const BoxSides<dim> &sides);
} // namespace ActiveFlux::internal
