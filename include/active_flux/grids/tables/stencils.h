#pragma once

#include <active_flux/discretization/nodes.h>
#include <active_flux/grids/tables/table.h>

/// The tables that a TableGrid reads. doc/method.md derives the weights.
///
/// A point has a *line* along each direction of the face or edge that it is the midpoint of. The
/// difference between its ends is the derivative along it. A *ray* leads from a point through two
/// more nodes of a cell, and the end slope of their parabola is the derivative along its tangent.
namespace ActiveFlux::internal
{
/// The most rays that can meet at a point.
template <int dim>
constexpr int max_rays = dim == 3 ? 96 : 32;

struct SlotGroup
{
  int first, length;

  int end() const { return first + length; }
};

/// The arrays of the tables hold, in this order: the points of the cells that this rank owns; other
/// points; its cells; their neighbours on other ranks and beyond the boundary; and the centres of
/// all those cells.
template <int dim>
struct Slots
{
  /// The midpoints of the faces, in 3D those of the edges, and beyond 1D the vertices.
  std::array<SlotGroup, dim> points;

  int first_cell, n_cells;
  int n_inner_cells; ///< With padding and the cells of other ranks.
  int to_centre;     ///< From the slot of a cell to that of its centre.
  int size;

  int n_faces() const { return points[0].length; }
  int end_of_points() const { return points.back().end(); }

  /// The nearest slot up to this one that is no padding.
  int used(const int slot) const
  {
    int group = dim - 1;
    while (slot < points[group].first)
      --group;
    return std::min(slot, points[group].end() - 1);
  }
};

/// The cells of a face. Its normal points from the left to the right one.
template <int dim>
struct FaceColumns
{
  static constexpr int left = 0, right = 1, far_left = 2, far_right = 3, n_slots = 4;

  static constexpr int normal = 0; ///< In the mean over the face.
  static constexpr int depth = dim, n_numbers = depth + 1;
};

/// The stencil of the midpoint of a face.
template <int dim>
struct MidpointColumns : FaceColumns<dim>
{
  static constexpr int nodes = FaceColumns<dim>::n_slots, n_slots = nodes + n_nodes<dim - 1>;

  // The weights of the slopes of the flux along the lines, and along the two rays.
  static constexpr int flux_along = dim, flux_across = flux_along + (dim - 1) * dim;

  // The same for half the jump of the normal derivative of the state.
  static constexpr int jump_along = flux_across + 2, jump_across = jump_along + dim - 1;

  static constexpr int kink_scale = jump_across + 2;  ///< From that to the kink.
  static constexpr int mean_weights = kink_scale + 1; ///< Of the flux at each node.
  static constexpr int n_numbers = mean_weights + dim * n_nodes<dim - 1>;
};

/// A ray of a vertex or of the midpoint of an edge. For an edge, its tangent is split into a
/// `shear` times that of the line, and the rest.
template <int dim>
struct RayColumns
{
  static constexpr int middle = 0, far = 1, n_slots = 2;

  static constexpr int to_far = 0;
  static constexpr int direction = dim;  ///< Of the weight of its slope in the gradient.
  static constexpr int weight = 2 * dim; ///< The magnitude of that.
  static constexpr int flux_weight = weight + 1;
  static constexpr int shear = flux_weight + dim, n_numbers = shear + (dim == 3 ? 1 : 0);
};

/// The line of the midpoint of an edge.
template <int dim>
struct LineColumns
{
  static constexpr int start = 0, end = 1, n_slots = 2;
  static constexpr int flux_weight = 0, n_numbers = dim;
};

/// The nodes of a cell, each with a weight.
template <int dim>
struct NodeColumns
{
  static constexpr int n_slots = n_nodes<dim>, n_numbers = n_nodes<dim>;
};

/// A face as a cell sees it.
template <int dim>
struct SideColumns
{
  static constexpr int face = 0, neighbour = 1, n_slots = 2;
  static constexpr int normal = 0, weight = dim, n_numbers = weight + 1;
};

/// A cell that touches a point.
struct AdjacentColumns
{
  static constexpr int cell = 0, n_slots = 1;
  static constexpr int weight = 0, n_numbers = 1;
};

/// The same for the fixpoint operator in 2D: the nodes `3 i + j` at (i/2, j/2), and a Sector.
struct SectorColumns
{
  static constexpr int n_slots = 9;
  static constexpr int first_dual = 0, second_dual = 2, twist = 4, parity = 6, origin = 8;
  static constexpr int n_numbers = 9;
};

/// The four values from which the entropy fix starts, each times a sign.
struct StartColumns
{
  static constexpr int n_slots = 4, n_numbers = 4;
};

template <int dim>
struct Stencils
{
  Slots<dim> slots;
  Table<FaceColumns<dim>> faces;
  Table<MidpointColumns<dim>> midpoints;

  // For flux splitting: the rays of each group of points but the faces.
  std::array<Table<RayColumns<dim>>, dim> rays;
  Table<LineColumns<dim>> lines;

  /// The weight of the centre in the average, and those of the points relative to it.
  Table<NodeColumns<dim>> cells;

  Table<SideColumns<dim>> sides;
  Table<AdjacentColumns> adjacent_cells; ///< From the first point that is no face on.

  // For the fixpoint operator.
  Table<SectorColumns> sectors;
  Table<StartColumns> starts;

  // For radial geometry: m / r at the points, or zero on the axis, where m is the `radial_power`;
  // and the weights of the nodes of a cell in the average of a function times m / r.
  std::vector<double> spreading;
  Table<NodeColumns<dim>> hoops;
};
} // namespace ActiveFlux::internal
