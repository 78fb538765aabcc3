#pragma once

#include <active_flux/grids/tables/table.h>

/// The tables that a TableGrid reads. doc/method.md derives the weights.
///
/// A ray is a straight line from a point through two more nodes. The end slope of the parabola
/// along it is the derivative along the vector to its far end.
namespace ActiveFlux::internal
{
/// The most rays, and so the most cells, that can meet at a vertex.
constexpr int max_rays = 32;

/// The arrays of the tables hold, in this order: the midpoints of the faces and the vertices
/// of the cells that this rank owns; other points; its cells; their neighbours on other ranks and
/// beyond the boundary; and the centres of all those cells.
struct Slots
{
  int n_faces, first_vertex, n_vertices;
  int first_cell, n_cells;
  int n_inner_cells; ///< With padding and the cells of other ranks.
  int to_centre;     ///< From the slot of a cell to that of its centre.
  int size;

  int end_of_points() const { return first_vertex + n_vertices; }
};

/// A face, whose normal points from the left to the right cell.
struct FaceColumns
{
  enum
  {
    start,
    end,
    left,
    right,
    far_left,
    far_right,
    n_slots
  };
  enum
  {
    normal,
    // The weights of the slopes of the flux along the face, and along the two rays across it.
    flux_along = normal + 2,
    flux_left = flux_along + 2,
    flux_right,
    // The same for half the jump of the normal derivative of the state.
    jump_along,
    jump_left,
    jump_right,
    kink_scale, ///< From that to the kink.
    depth,
    n_numbers
  };
};

/// A ray of a vertex.
struct RayColumns
{
  enum
  {
    middle,
    far,
    n_slots
  };
  enum
  {
    to_far,                 ///< The vector to the far end.
    direction = to_far + 2, ///< Of the weight of its slope in the least-squares gradient.
    weight = direction + 2, ///< The magnitude of that.
    flux_weight,
    n_numbers = flux_weight + 2
  };
};

/// The points of a cell, in the order of deal.II.
struct CellColumns
{
  enum
  {
    n_slots = 8
  };
  enum
  {
    skew,
    n_numbers = 2
  };
};

/// A face as a cell sees it.
struct SideColumns
{
  enum
  {
    face,
    neighbour,
    n_slots
  };
  enum
  {
    normal,
    weight = normal + 2,
    n_numbers
  };
};

/// A cell that touches a point.
struct AdjacentColumns
{
  enum
  {
    cell,
    n_slots
  };
  enum
  {
    weight,
    n_numbers
  };
};

/// The same for the fixpoint operator: the nodes `3 i + j` at (i/2, j/2), and a Sector.
struct SectorColumns
{
  enum
  {
    n_slots = 9
  };
  enum
  {
    first_dual,
    second_dual = 2,
    twist = 4,
    parity = 6,
    origin = 8,
    n_numbers
  };
};

/// The four values from which the entropy fix starts, each times a sign.
struct StartColumns
{
  enum
  {
    n_slots = 4
  };
  enum
  {
    n_numbers = 4
  };
};

struct Stencils
{
  Slots slots;
  Table<FaceColumns> faces;
  Table<RayColumns> rays; ///< For flux splitting.
  Table<CellColumns> cells;
  Table<SideColumns> sides;
  Table<AdjacentColumns> adjacent_cells;
  Table<SectorColumns> sectors; ///< For the fixpoint operator.
  Table<StartColumns> starts;   ///< Likewise.
};
} // namespace ActiveFlux::internal
