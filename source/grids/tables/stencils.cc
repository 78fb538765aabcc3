#include <active_flux/grids/tables/skeleton.h>

namespace ActiveFlux::internal
{
namespace
{
using Face = Skeleton::Face;

/// How much a boundary keeps of the one-sided derivative of the normal flux, and whether it damps
/// the normal derivative of the state. The effect is that of the halo of a box.
struct Closure
{
  double flux, damping;
};

Closure closure_of(const BoundaryKind kind)
{
  return {kind == BoundaryKind::outflow ? 0. : 1., kind == BoundaryKind::prescribed ? 0. : 1.};
}

Table<FaceColumns>::Entry face_entry(const Skeleton &skeleton, const int f)
{
  using C = FaceColumns;
  const Face &face = skeleton.faces[f];
  const auto [cell, side] = std::pair{face.cells[0], face.sides[0]};
  const bool is_inner = face.outside < 0;
  const Skeleton::Ray left = skeleton.ray_across(face, 0);
  const Skeleton::Ray right =
      is_inner ? skeleton.ray_across(face, 1)
               : Skeleton::Ray{-left.to_far,
                               skeleton.exterior_cell(face.outside) + skeleton.slots.to_centre,
                               skeleton.exterior_point(face.outside)};
  Table<C>::Entry entry = {{skeleton.slot_of(cell, vertex_node(side, 0)),
                            skeleton.slot_of(cell, vertex_node(side, 1)),
                            left.middle - skeleton.slots.to_centre,
                            right.middle - skeleton.slots.to_centre, left.far, right.far}};

  const Vector2 normal = skeleton.normal(face);
  const Vector2 edge = skeleton.shape(cell).edge(side);
  const Vector2 dual = (1. / dot(edge, edge)) * edge;
  const Vector2 heights = {-dot(left.to_far, normal), dot(right.to_far, normal)};
  const Vector2 shears = {dot(left.to_far, dual), dot(right.to_far, dual)};
  const Closure closure =
      is_inner ? Closure{0.5, 0.5} : closure_of(skeleton.condition_of(cell, side)->kind);
  const double beyond = is_inner ? 0.5 / heights[1] : 0.;
  const Vector2 flux = {-closure.flux / heights[0], beyond};
  const Vector2 jump = {closure.damping / heights[0], beyond};
  const double volume = std::min(skeleton.shape(cell).volume(),
                                 skeleton.shape(face.cells[is_inner ? 1 : 0]).volume());

  entry.set(C::normal, normal);
  entry.set(C::flux_along, dual - dot(flux, shears) * normal);
  entry.set(C::flux_left, flux);
  entry.set(C::jump_left, jump);
  entry.numbers[C::jump_along] = -dot(jump, shears);
  entry.numbers[C::kink_scale] = is_inner ? 2. * std::min(heights[0], heights[1]) : 0.;
  entry.numbers[C::depth] = volume / norm(edge);
  return entry;
}

Table<RayColumns> ray_table(const Skeleton &skeleton)
{
  using C = RayColumns;
  using Entry = Table<C>::Entry;
  std::vector<Skeleton::Ray> rays;
  const auto list = [&](const int v, std::vector<Entry> &entries) {
    const int slot = skeleton.slots.first_vertex + v;
    const std::vector<Skeleton::Condition> conditions = skeleton.conditions_at(slot);
    skeleton.rays_at(slot, rays);
    std::array<Vector2, 2> moments = {Vector2::zero(), Vector2::zero()};
    for (const Skeleton::Ray &ray : rays)
      for (const int d : {0, 1})
        moments[d] += (ray.to_far[d] / dot(ray.to_far, ray.to_far)) * ray.to_far;

    for (const Skeleton::Ray &ray : rays) {
      const Vector2 gradient = solve(moments, (1. / dot(ray.to_far, ray.to_far)) * ray.to_far);
      Vector2 flux = gradient;
      for (const auto &[kind, normal, parity, id] : conditions)
        flux -= ((1. - closure_of(kind).flux) * dot(normal, gradient)) * normal;
      Entry &entry = entries.emplace_back(Entry{{ray.middle, ray.far}});
      entry.set(C::to_far, ray.to_far);
      entry.set(C::direction, unit(gradient));
      entry.numbers[C::weight] = norm(gradient);
      entry.set(C::flux_weight, flux);
    }
    // Along a ray to the outside the state is constant, so its residual is the inward derivative.
    for (const auto &[kind, normal, parity, id] : conditions) {
      Entry &entry = entries.emplace_back(Entry{{slot, slot}});
      entry.set(C::to_far, normal);
      entry.set(C::direction, normal);
      entry.numbers[C::weight] = closure_of(kind).damping;
    }
  };
  const auto blank = [](const Entry &last) {
    Entry entry = {{last.slots[C::far], last.slots[C::far]}};
    entry.set(C::direction, {1., 0.});
    return entry;
  };
  return {skeleton.slots.n_vertices, list, blank};
}

Table<CellColumns> cell_table(const Skeleton &skeleton)
{
  const int n_owned = skeleton.slots.n_cells;
  const auto n_cells = static_cast<int>(skeleton.mesh.cells.size());
  return {skeleton.slots.n_inner_cells, [&](const int item, auto &entries) {
            const int cell = std::min(
                item < padded(n_owned) ? item : item - padded(n_owned) + n_owned, n_cells - 1);
            auto &entry = entries.emplace_back();
            for (int node = 0; node < centre_node; ++node)
              entry.slots[node] = skeleton.slot_of(cell, node);
            entry.set(CellColumns::skew, skeleton.shape(cell).skew());
          }};
}

Table<SideColumns> side_table(const Skeleton &skeleton)
{
  using C = SideColumns;
  using Entry = Table<C>::Entry;
  const auto list = [&](const int cell, std::vector<Entry> &entries) {
    for (int side = 0; side < 4; ++side)
      for (const int f : skeleton.faces_of(cell, side))
        if (f >= 0) {
          const Face &face = skeleton.faces[f];
          const bool is_left = face.cells[0] == cell && face.sides[0] == side;
          const int neighbour = face.outside >= 0 ? skeleton.exterior_cell(face.outside)
                                                  : skeleton.cell_slot(face.cells[is_left ? 1 : 0]);
          const double sign = is_left ? 1. : -1.;
          Entry &entry = entries.emplace_back(Entry{{f, neighbour}});
          entry.set(C::normal, sign * skeleton.normal(face));
          entry.numbers[C::weight] = sign * skeleton.area(face) / skeleton.shape(cell).volume();
        }
  };
  const auto blank = [](Entry entry) {
    entry.numbers[C::weight] = 0.;
    return entry;
  };
  return {skeleton.slots.n_cells, list, blank};
}

Table<AdjacentColumns> adjacent_table(const Skeleton &skeleton)
{
  using Entry = Table<AdjacentColumns>::Entry;
  std::vector<Skeleton::AdjacentCell> adjacent_cells;
  const auto list = [&](const int slot, std::vector<Entry> &entries) {
    skeleton.cells_at(slot, adjacent_cells);
    for (const Skeleton::AdjacentCell &adjacent : adjacent_cells)
      entries.push_back(
          {{skeleton.cell_slot(adjacent.cell)}, {1. / static_cast<double>(adjacent_cells.size())}});
  };
  return {skeleton.slots.end_of_points(), list,
          [](const Entry &last) { return Entry{last.slots}; }};
}
} // namespace

Stencils make_stencils(const Skeleton &skeleton, const Derivatives derivatives)
{
  Stencils stencils;
  stencils.slots = skeleton.slots;
  stencils.faces = {skeleton.slots.n_faces, [&](const int f, auto &entries) {
                      entries.push_back(face_entry(skeleton, f));
                    }};
  stencils.cells = cell_table(skeleton);
  stencils.sides = side_table(skeleton);
  stencils.adjacent_cells = adjacent_table(skeleton);
  if (derivatives == Derivatives::along_rays)
    stencils.rays = ray_table(skeleton);
  else
    add_fixpoint_stencils(skeleton, stencils);
  return stencils;
}
} // namespace ActiveFlux::internal
