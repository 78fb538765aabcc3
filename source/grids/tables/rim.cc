#include <active_flux/base/exceptions.h>
#include <active_flux/grids/storage.h>
#include <active_flux/grids/tables/fit_normal.h>
#include <active_flux/grids/tables/rim.h>

#include <tuple>

namespace ActiveFlux::internal
{
namespace
{
/// Whether a difference of normals of a cell is more than the errors of its vertices explain.
template <int dim>
bool is_beyond_rounding(const double difference, const Shape<dim> &shape)
{
  return difference > 1e-8 + 1e-14 * norm(shape.origin) / norm(shape.nodes.back());
}

template <int dim>
bool differ(const Values<dim> &a, const Values<dim> &b, const Shape<dim> &shape)
{
  return is_beyond_rounding(norm(a - b), shape);
}

/// The most that the normal of a side of a cell differs from that at its midpoint.
template <int dim>
double turn_within(const Shape<dim> &shape, const int side)
{
  const Values<dim> middle = unit(shape.area(side, midpoint_node<dim>(side)));
  double turn = 0.;
  for (int j = 0; j < n_nodes<dim - 1>; ++j)
    turn = std::max(turn, norm(unit(shape.area(side, side_node(side, j))) - middle));
  return turn;
}

/// The first of the cells at a point that has it as a vertex, if there is one.
template <int dim, class Cells>
auto finest_of(const Cells &cells)
{
  return *std::max_element(cells.begin(), cells.end(), [](const auto &a, const auto &b) {
    return n_sides_at<dim>(a.node) < n_sides_at<dim>(b.node);
  });
}
} // namespace

/// Boundary faces at a point that continue each other.
template <int dim>
struct Rim<dim>::Patch
{
  Condition condition; ///< The strongest, with the normal of the first face.
  Vector normals;      ///< Their sum, with weights that make it exact for points on a circle.
  Vector onward;       ///< The sum of the directions in which the faces lie from the point.
  bool is_sharp;       ///< Whether the flow goes around an edge between two of the faces.

  void join(const Patch &other)
  {
    const Condition &theirs = other.condition;
    if (std::tuple(condition.is_axis, precedence(condition.kind), theirs.id) <
        std::tuple(theirs.is_axis, precedence(theirs.kind), condition.id))
      std::tie(condition.kind, condition.parity, condition.id) =
          std::tie(theirs.kind, theirs.parity, theirs.id);
    // The tip of a slender cone lies on the axis, whose normal stays what it is.
    if (condition.is_axis == theirs.is_axis)
      normals += other.normals;
    else if (theirs.is_axis)
      normals = other.normals;
    onward += other.onward;
    condition.is_axis = condition.is_axis || theirs.is_axis;
    condition.is_bent = condition.is_bent || theirs.is_bent;
    is_sharp = is_sharp || other.is_sharp;
  }
};

template <int dim>
Rim<dim>::Rim(const Skeleton<dim> &skeleton, const Boundaries<dim> &boundaries, WallSign wall_sign,
              const bool all_bent)
    : skeleton(skeleton), boundaries(boundaries), wall_sign(std::move(wall_sign)),
      all_bent(all_bent), numbers(skeleton.slots.end_of_points(), 0)
{
  for (const unsigned int id : skeleton.mesh.periodic_ids)
    if (boundaries.kind_of(id) != BoundaryKind::periodic)
      throw mismatched_periodicity(id, false);
  for (int k = 0; k < static_cast<int>(skeleton.mesh.cells.size()); ++k)
    for (int side = 0; side < 2 * dim; ++side) {
      const Link &link = skeleton.mesh.cells[k].links[side];
      if (link.is_periodic && skeleton.geometry != Geometry::planar &&
          std::abs(unit(skeleton.shape(k).area(side, midpoint_node<dim>(side)))[0]) > 1e-6)
        throw InputError("x is the radius, along which nothing is periodic", "Boundary");
      if (link.kind != Link::boundary)
        continue;
      if (boundaries.kind_of(link.id) == BoundaryKind::periodic && !skeleton.is_on_axis(k, side))
        throw skeleton.geometry != Geometry::planar && dim == 1
            ? InputError("x is the radius, along which nothing is periodic", "Boundary")
            : mismatched_periodicity(link.id, true);
      for (int j = 0; j < n_nodes<dim - 1>; ++j)
        if (const int slot = skeleton.slot_of(k, side_node(side, j));
            slot < skeleton.slots.end_of_points() && numbers[slot] == 0) {
          numbers[slot] = static_cast<int>(conditions.size());
          conditions.push_back(find_conditions(slot));
        }
    }
  spread_bends();
  const auto is_wall = [](const Condition &other) { return other.kind == BoundaryKind::wall; };
  for (int slot = 0; slot < skeleton.slots.end_of_points() && skeleton.mesh.is_curved; ++slot)
    for (Condition &condition : conditions[numbers[slot]])
      if (condition.is_bent &&
          std::count_if(conditions_at(slot).begin(), conditions_at(slot).end(), is_wall) == 1)
        condition.normal = smooth_normal(slot, condition.normal);
}

template <int dim>
auto Rim<dim>::conditions_at(const int slot) const -> const std::vector<Condition> &
{
  return conditions[numbers[slot]];
}

template <int dim>
bool Rim<dim>::is_curved(const int cell, const int side) const
{
  const Shape<dim> &shape = skeleton.shape(cell);
  return is_beyond_rounding(turn_within(shape, side), shape);
}

template <int dim>
auto Rim<dim>::condition_of(const int cell, const int side, const int node) const
    -> std::optional<Condition>
{
  const Link &link = skeleton.mesh.cells[cell].links[side];
  if (link.kind != Link::boundary)
    return std::nullopt;
  const bool is_axis = skeleton.is_on_axis(cell, side);
  const Vector normal = is_axis ? -Vector::unit(0) : unit(skeleton.shape(cell).area(side, node));
  const BoundaryKind kind = is_axis ? BoundaryKind::wall : boundaries.kind_of(link.id);
  const bool is_wall = kind == BoundaryKind::wall;
  return {{kind, normal, is_wall ? wall_sign(normal) : 1., link.id, is_axis,
           is_wall && ((all_bent && !is_axis) || is_curved(cell, side))}};
}

template <int dim>
auto Rim<dim>::patches_at(const int slot) const -> std::vector<Patch>
{
  std::vector<typename Skeleton<dim>::AdjacentCell> cells;
  skeleton.cells_at(slot, cells);
  std::vector<Patch> patches;
  int n_faces = 0;
  for (const auto &[cell, node] : cells)
    for (int side = 0; side < 2 * dim; ++side)
      if (const auto condition =
              lies_on_side(node, side) ? condition_of(cell, side, node) : std::nullopt) {
        if (node == midpoint_node<dim>(side))
          return {{*condition, condition->normal, Vector::zero(), false}};
        ++n_faces;
        const Shape<dim> &shape = skeleton.shape(cell);
        const Vector onward = shape.nodes[midpoint_node<dim>(side)] - shape.nodes[node];
        Patch face = {*condition, (1. / norm(onward)) * condition->normal, unit(onward), false};
        const auto same = std::find_if(patches.begin(), patches.end(), [&](const Patch &patch) {
          return dot(patch.condition.normal, face.condition.normal) >= smooth_cosine;
        });
        if (same == patches.end()) {
          patches.push_back(face);
        } else {
          face.condition.is_bent |= differ(same->condition.normal, face.condition.normal, shape);
          same->join(face);
        }
      }
  // Where parts of the domain meet in a single point or edge, that has no outside.
  if (n_faces > 2 && n_sides_at<dim>(finest_of<dim>(cells).node) == 2)
    patches.clear();
  return patches;
}

template <int dim>
auto Rim<dim>::find_conditions(const int slot) const -> std::vector<Condition>
{
  std::vector<Patch> patches = patches_at(slot);
  for (std::size_t a = 0; a < patches.size(); ++a)
    for (std::size_t b = patches.size() - 1; b > a; --b)
      if (Patch &first = patches[a], &second = patches[b];
          dot(unit(first.normals), second.onward) + dot(unit(second.normals), first.onward) >
              -2e-6 &&
          !first.condition.is_axis && !second.condition.is_axis) {
        // A plate has no normal at its edge.
        if (dot(unit(first.normals), unit(second.normals)) < -0.99)
          first.condition.kind = second.condition.kind = BoundaryKind::wall;
        first.join(second);
        first.is_sharp = true;
        patches.erase(patches.begin() + b);
      }

  // The axis comes first, so that its normal is not turned.
  std::stable_partition(patches.begin(), patches.end(),
                        [](const Patch &patch) { return patch.condition.is_axis; });
  std::vector<Condition> found;
  for (auto &[condition, normals, onward, is_sharp] : patches) {
    const bool is_wall = condition.kind == BoundaryKind::wall;
    // The flow around a sharp edge has no direction to keep.
    if (is_wall && is_sharp)
      continue;
    // Between two walls the flow runs along their edge, whatever the angle.
    Vector normal = unit(normals);
    for (const Condition &other : found)
      if (is_wall && other.kind == BoundaryKind::wall)
        normal = without(normal, other.normal);
    condition.is_bent = condition.is_bent && is_wall && !condition.is_axis;
    if (norm(normal) > 1e-6 && static_cast<int>(found.size()) < dim) {
      condition.normal = unit(normal);
      found.push_back(condition);
    }
  }
  return found;
}

// The straight faces of a polygon stand for a curve too.
template <int dim>
void Rim<dim>::spread_bends()
{
  std::vector<typename Skeleton<dim>::AdjacentCell> cells;
  for (int slot = 0; slot < skeleton.slots.points.back().first; ++slot)
    for (Condition &condition : conditions[numbers[slot]]) {
      skeleton.cells_at(slot, cells);
      for (int v = 0; v < 1 << dim; ++v)
        if (condition.kind == BoundaryKind::wall && !condition.is_axis &&
            is_corner_of<dim>(cells[0].node, v))
          for (const Condition &there :
               conditions_at(skeleton.slot_of(cells[0].cell, vertex_node(v))))
            condition.is_bent |=
                there.is_bent && dot(there.normal, condition.normal) >= smooth_cosine;
    }
}

// The normals of parabolas have second order, which would be that of the entropy along the wall.
// The nodes of the faces around give a third.
template <int dim>
auto Rim<dim>::smooth_normal(const int slot, const Vector &normal) const -> Vector
{
  std::vector<typename Skeleton<dim>::AdjacentCell> cells;
  skeleton.cells_at(slot, cells);
  const auto [home, here] = finest_of<dim>(cells);
  std::vector<Vector> points;
  double turn = 0.; // The most that the normal changes within a face.
  const auto add_face = [&](const int cell, const int side, const Vector &shift) {
    const Shape<dim> &shape = skeleton.shape(cell);
    for (int j = 0; j < n_nodes<dim - 1>; ++j)
      points.push_back(shape.nodes[side_node(side, j)] + shift);
    turn = std::max(turn, turn_within(shape, side));
  };
  for (int v = 0; v < 1 << dim; ++v) {
    if (!is_corner_of<dim>(here, v))
      continue;
    const Vector vertex =
        skeleton.shape(home).nodes[vertex_node(v)] - skeleton.shape(home).nodes[here];
    skeleton.cells_at(skeleton.slot_of(home, vertex_node(v)), cells);
    for (const auto &[cell, node] : cells)
      for (int side = 0; side < 2 * dim; ++side)
        if (const auto other =
                lies_on_side(node, side) ? condition_of(cell, side, node) : std::nullopt;
            other && other->kind == BoundaryKind::wall &&
            dot(other->normal, normal) >= smooth_cosine)
          add_face(cell, side, vertex - skeleton.shape(cell).nodes[node]);
  }
  // A larger change comes from a kink, or from a polygon.
  constexpr double largest_share = 0.25;
  if constexpr (dim > 1)
    if (const Vector fitted = fit_normal(normal, points);
        norm(fitted - normal) < largest_share * turn)
      return fitted;
  return normal;
}

template class Rim<1>;
template class Rim<2>;
template class Rim<3>;
} // namespace ActiveFlux::internal
