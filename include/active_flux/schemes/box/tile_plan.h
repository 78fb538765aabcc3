#pragma once

#include <active_flux/schemes/box/sides.h>
#include <active_flux/schemes/box/tiling.h>

namespace ActiveFlux::internal
{
/// The tables, built once per mesh, that say how a tile gets its halo and what it holds.
template <int dim>
struct TilePlan
{
  /// Places of one kind that lie side by side both in the tile and somewhere else.
  struct Run
  {
    int kind, offset, length;
    std::size_t first;
  };

  /// A point on a prescribed side of the box.
  struct SidePoint
  {
    int side, kind, offset;
    std::size_t number; ///< Among the prescribed positions.
    bool is_own;
  };

  /// A point that the tile updates on a wall.
  struct WallPoint
  {
    int direction, kind, offset;
  };

  /// A face that the tile updates on a side of the box, with its area, signed like its outward
  /// normal.
  struct SideFace
  {
    int direction, offset;
    double area;
    std::size_t number; ///< Among those of the rank, in the order of the box.
  };

  std::size_t tile;        ///< In the Tiling.
  std::vector<Run> own;    ///< What the tile updates; `first` is a place of the layout.
  std::vector<Run> halo;   ///< From other tiles; `first` is an entry of a register.
  std::vector<Run> ghosts; ///< From other ranks; `first` counts the ghosts.
  std::vector<typename BoxSides<dim>::Rule> rules;
  std::vector<SidePoint> prescribed;
  std::vector<WallPoint> walls;
  std::vector<SideFace> faces;

  /// Each with its number among the prescribed positions, if it has one.
  std::vector<std::pair<BoundaryFace, std::optional<std::size_t>>> boundary_faces;
};

template <int dim>
struct BoxPlan
{
  std::vector<TilePlan<dim>> tiles;
  std::size_t n_inner; ///< The first tiles, which need no ghosts.
  std::size_t n_faces;
  std::vector<Position<dim>> prescribed_positions;
  std::vector<std::size_t> ghosts; ///< The numbers in the box of the places of other ranks.
};

template <int dim>
BoxPlan<dim> plan_tiles(const Topology<dim> &topology, const Tiling<dim> &tiling,
                        const BoxSides<dim> &sides);
} // namespace ActiveFlux::internal
