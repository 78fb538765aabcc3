#pragma once

#include <active_flux/discretization/topology.h>
#include <active_flux/grids/tables/stencils.h>

namespace ActiveFlux::internal
{
/// The faces, edges and vertices of the cells that a rank owns, with their slots.
///
/// Periodic copies of a point share a slot, and so do a hanging vertex and the midpoint of the
/// coarse edge or face. Such a face counts as its fine parts. Every order depends on the geometry
/// alone, so that all ranks that compute a value get the same bits.
template <int dim>
class Skeleton
{
public:
  using Vector = Values<dim>;

  explicit Skeleton(const Layout<dim> &layout);

  struct Face
  {
    /// The left cell is the finer one; the right one is negative on the boundary.
    std::array<int, 2> cells, sides;
    int outside; ///< The number among the boundary faces, or negative.
    int corner;  ///< At a coarser cell, the vertex of its side that this face has; else negative.

    Vector normal = {}; ///< In the mean over the face.
    double area = 0.;
  };

  /// A cell at a point, which is its node `node`.
  struct AdjacentCell
  {
    int cell, node;
  };

  struct Ray
  {
    Vector to_far;
    int middle, far;
  };

  /// The midpoint of a fine edge or face on a coarse one; see `hanging_value`.
  struct Hanging
  {
    int target, n_directions;
    std::array<int, n_nodes<dim - 1>> masters;
  };

  /// The same as one fine cell sees it. Its masters are nodes of the coarse cell.
  struct HangingNode
  {
    int slot, n_directions, coarse_cell;
    std::array<int, n_nodes<dim - 1>> masters;
  };

  /// Also for the cells of other ranks. A node may come several times.
  void for_each_hanging_node(const std::function<void(const HangingNode &)> &f) const;

  /// The faces along a side of a cell; any others are negative.
  using Parts = std::array<int, std::size_t{1} << (dim - 1)>;

  int slot_of(const int cell, const int node) const
  {
    return node == centre_node<dim> ? cell_slot(cell) + slots.to_centre
                                    : point_slots[mesh.cells[cell].points[node]];
  }

  int cell_slot(const int cell) const
  {
    return slots.first_cell + cell +
           (cell < slots.n_cells ? 0 : padded(slots.n_cells) - slots.n_cells);
  }

  /// The slots of the cell beyond a boundary face, and of its far point.
  int exterior_cell(const int outside) const
  {
    return slots.first_cell + slots.n_inner_cells + outside;
  }
  int exterior_point(const int outside) const { return slots.size - 1 - outside; }

  const Shape<dim> &shape(const int cell) const { return mesh.cells[cell].shape; }

  /// Whether a side of a cell lies on the axis or at the centre of a radial geometry.
  bool is_on_axis(int cell, int side) const;

  /// The vectors along which the fluxes at the nodes of a face enter its mean flux.
  std::array<Vector, n_nodes<dim - 1>> mean_weights(const Face &face) const;

  /// The ray from a node of a cell along a direction in which that is not half-way.
  Ray ray_into(int cell, int node, int direction) const;

  /// The ray from the midpoint of a face into its left or its right cell.
  Ray ray_across(const Face &face, int which) const;

  // These replace the content of `result`.
  void cells_at(int slot, std::vector<AdjacentCell> &result) const;
  void rays_at(int slot, std::vector<Ray> &result) const; ///< Not for faces.

  /// Those of a cell that this rank owns.
  const Parts &faces_of(const int cell, const int side) const
  {
    return sides[2 * dim * cell + side];
  }

  const Layout<dim> &layout;
  const GeneralMesh<dim> &mesh;
  const Geometry geometry;
  Slots<dim> slots = {};
  std::vector<Face> faces;
  std::vector<Hanging> hanging;

  /// For each point of the mesh: its slot, and the copy whose value counts.
  std::vector<int> point_slots, originals;

  /// For the slots of points.
  std::vector<Position<dim>> positions;

private:
  int matching_node(int cell, int side, int j) const;
  void join_copies();
  void find_faces();
  void assign_slots();
  void list_adjacent_cells();
  void list_hanging_points();
  void measure_faces();
  bool is_split(int cell, int node) const;
  std::array<Vector, n_nodes<dim - 1>> flux_weights(const Face &face, bool has_area) const;
  Vector sliver(int cell, int side, int j) const;

  int n_boundary_faces = 0;
  std::vector<char> sides_at_points; ///< The most that any cell has at a point or its copies.
  std::vector<Parts> sides;
  std::vector<int> first_adjacent;
  std::vector<AdjacentCell> adjacent_cells;
};
} // namespace ActiveFlux::internal
