#pragma once

#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/grids/tables/stencils.h>

namespace ActiveFlux::internal
{
/// The faces and vertices of the cells that a rank owns, with their slots.
///
/// Periodic copies of a point share a slot, and so do a hanging vertex and the midpoint of the
/// coarse edge. Such an edge counts as its two halves. Every order depends on the geometry alone,
/// so that all ranks that compute a value get the same bits.
class Skeleton
{
public:
  /// The sign that a scalar has beyond a wall with a normal.
  using WallSign = std::function<double(const Vector2 &)>;

  /// Throws an InputError if the mesh and the boundary conditions disagree about periodicity.
  Skeleton(const Layout<2> &layout, const Boundaries<2> &boundaries, WallSign wall_sign);

  /// A part of the boundary at a point.
  struct Condition
  {
    BoundaryKind kind;
    Vector2 normal; ///< Outward.
    double parity;  ///< Of a scalar beyond it.
    unsigned int id;
  };

  struct Face
  {
    /// The left cell is the finer one; the right one is negative on the boundary.
    std::array<int, 2> cells, sides;
    int outside; ///< The number among the boundary faces, or negative.
    int half;    ///< At a coarser cell, the end of its side that this face has; else negative.
  };

  /// A cell at a point, which is its node `node`.
  struct AdjacentCell
  {
    int cell, node;
  };

  struct Ray
  {
    Vector2 to_far;
    int middle, far;
  };

  /// `target` lies a quarter of the way from `near` over `middle` to `far`.
  struct Hanging
  {
    int target, near, middle, far;
  };

  int slot_of(const int cell, const int node) const
  {
    return node == centre_node ? cell_slot(cell) + slots.to_centre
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

  const Quad &shape(const int cell) const { return mesh.cells[cell].shape; }
  Vector2 normal(const Face &face) const
  {
    return shape(face.cells[0]).outward_normal(face.sides[0]);
  }
  double area(const Face &face) const { return norm(shape(face.cells[0]).edge(face.sides[0])); }

  /// The ray from the midpoint of a face into its left or its right cell.
  Ray ray_across(const Face &face, int which) const;

  // These replace the content of `result`.
  void cells_at(int slot, std::vector<AdjacentCell> &result) const;
  void rays_at(int vertex_slot, std::vector<Ray> &result) const;

  /// None, one, or at a corner two.
  std::vector<Condition> conditions_at(int slot) const;

  /// The condition beyond a side of a cell, if it is on the boundary.
  std::optional<Condition> condition_of(int cell, int side) const;

  /// The one or two faces along a side of a cell that this rank owns; else negative.
  std::array<int, 2> faces_of(const int cell, const int side) const
  {
    return sides[4 * cell + side];
  }

  const QuadMesh &mesh;
  Slots slots = {};
  std::vector<Face> faces;
  std::vector<int> boundary_faces;
  std::vector<Hanging> hanging;

  /// For each point of the mesh: its slot, and the copy whose value counts.
  std::vector<int> point_slots, originals;

  /// For the slots of points.
  std::vector<Vector2> positions;

private:
  int half_of(int cell, int side) const;
  void join_copies(int n_points);
  void find_faces();
  void assign_slots();
  void list_adjacent_cells();

  const Boundaries<2> &boundaries;
  WallSign wall_sign;
  std::vector<Vector2> point_positions;
  std::vector<std::array<int, 2>> sides;
  std::vector<int> first_adjacent;
  std::vector<AdjacentCell> adjacent_cells;
};

/// How an operator reads the reconstruction at a vertex.
enum class Derivatives
{
  along_rays, ///< Flux splitting takes slopes.
  none        ///< The fixpoint operator takes values in the cells around it.
};

Stencils make_stencils(const Skeleton &skeleton, Derivatives derivatives);

void add_fixpoint_stencils(const Skeleton &skeleton, Stencils &stencils);
} // namespace ActiveFlux::internal
