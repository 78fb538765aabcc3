#include <active_flux/base/exceptions.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/grids/tables/skeleton.h>

#include <numeric>
#include <tuple>

namespace ActiveFlux::internal
{
namespace
{
using Link = QuadMesh::Link;

std::pair<double, double> key(const Vector2 &x)
{
  return {x[0], x[1]};
}

/// The sides of a cell that meet at a vertex.
std::array<int, 2> sides_at(const int vertex)
{
  return {vertex % 2, 2 + vertex / 2};
}

/// Which end of a side a vertex is.
int end_of(const int side, const int vertex)
{
  return side < 2 ? vertex / 2 : vertex % 2;
}

/// The end of the neighbour's side that faces the same way as `end` of this one.
int matching_end(const QuadMesh &mesh, const int cell, const int side, const int end)
{
  const Link &link = mesh.cells[cell].links[side];
  const double alignment =
      dot(mesh.cells[cell].shape.edge(side), mesh.cells[link.id].shape.edge(link.face));
  return alignment > 0. ? end : 1 - end;
}
} // namespace

Skeleton::Skeleton(const Layout<2> &layout, const Boundaries<2> &boundaries, WallSign wall_sign)
    : mesh(layout.topology->mesh), boundaries(boundaries), wall_sign(std::move(wall_sign))
{
  for (const unsigned int id : mesh.periodic_ids)
    if (boundaries.kind_of(id) != BoundaryKind::periodic)
      throw InputError(text("periodicity is one-sided: the mesh joins the boundary ", id,
                            " to another, but its condition is not periodic"),
                       "Boundary");
  slots.n_cells = static_cast<int>(layout.n_cells());
  join_copies(static_cast<int>(layout.n_points() + mesh.ghost_points.size()));
  find_faces();
  assign_slots();
  list_adjacent_cells();
}

int Skeleton::half_of(const int cell, const int side) const
{
  return matching_end(mesh, cell, side, end_of(side, mesh.cells[cell].parent_corner));
}

void Skeleton::join_copies(const int n_points)
{
  std::vector<char> is_midpoint(n_points);
  point_positions.resize(n_points);
  for (const QuadMesh::Cell &cell : mesh.cells)
    for (int node = 0; node < centre_node; ++node) {
      point_positions[cell.points[node]] = cell.shape.node(node);
      is_midpoint[cell.points[node]] = static_cast<char>(node >= 4);
    }

  originals.resize(n_points);
  std::iota(originals.begin(), originals.end(), 0);
  const auto root = [&](int p) {
    while (originals[p] != p)
      p = originals[p];
    return p;
  };
  const auto rank = [&](const int p) { return std::pair{is_midpoint[p], key(point_positions[p])}; };
  for (int k = 0; k < static_cast<int>(mesh.cells.size()); ++k)
    for (int side = 0; side < 4; ++side) {
      const Link &link = mesh.cells[k].links[side];
      const auto join = [&](const int node, const int other_node) {
        const int a = root(mesh.cells[k].points[node]);
        const int b = root(mesh.cells[link.id].points[other_node]);
        originals[a] = originals[b] = rank(a) < rank(b) ? a : b;
      };
      if (link.kind == Link::equal && link.is_periodic) {
        join(midpoint_node(side), midpoint_node(link.face));
        for (const int end : {0, 1})
          join(vertex_node(side, end), vertex_node(link.face, matching_end(mesh, k, side, end)));
      } else if (link.kind == Link::coarser) {
        const int outer = end_of(side, mesh.cells[k].parent_corner);
        join(vertex_node(side, outer), vertex_node(link.face, half_of(k, side)));
        join(vertex_node(side, 1 - outer), midpoint_node(link.face));
      }
    }
  for (int p = 0; p < n_points; ++p)
    originals[p] = root(p);
}

void Skeleton::find_faces()
{
  sides.assign(std::size_t{4} * slots.n_cells, {-1, -1});
  faces.reserve(std::size_t{2} * slots.n_cells);
  const auto add = [&](const Face &face) {
    for (const int which : {0, 1})
      if (const int cell = face.cells[which]; cell >= 0 && cell < slots.n_cells)
        sides[4 * cell + face.sides[which]][which == 1 && face.half == 1 ? 1 : 0] =
            static_cast<int>(faces.size());
    faces.push_back(face);
  };
  const auto rank = [&](const int cell, const int side) {
    return std::pair{key(shape(cell).node(centre_node)), side};
  };
  for (int k = 0; k < static_cast<int>(mesh.cells.size()); ++k)
    for (int side = 0; side < 4; ++side) {
      const Link &link = mesh.cells[k].links[side];
      const auto other = static_cast<int>(link.id);
      if (link.kind == Link::boundary && k < slots.n_cells) {
        if (boundaries.kind_of(link.id) == BoundaryKind::periodic)
          throw InputError(text("the boundary ", link.id,
                                " is periodic, but the mesh does not join "
                                "it to another; see Triangulation::add_periodicity"),
                           "Boundary");
        boundary_faces.push_back(static_cast<int>(faces.size()));
        add({{k, -1}, {side, -1}, static_cast<int>(boundary_faces.size()) - 1, -1});
      } else if (std::min(k, other) >= slots.n_cells) {
        continue;
      } else if (link.kind == Link::coarser) {
        add({{k, other}, {side, link.face}, -1, half_of(k, side)});
      } else if (link.kind == Link::equal && rank(k, side) < rank(other, link.face)) {
        add({{k, other}, {side, link.face}, -1, -1});
      }
    }
}

void Skeleton::assign_slots()
{
  point_slots.assign(originals.size(), -1);
  const auto assign = [&](const int point) {
    if (const int original = originals[point]; point_slots[original] < 0) {
      point_slots[original] = static_cast<int>(positions.size());
      positions.push_back(point_positions[original]);
    }
  };
  const auto pad = [&] {
    positions.resize(padded(static_cast<int>(positions.size())), Vector2::zero());
    return static_cast<int>(positions.size());
  };
  for (const Face &face : faces)
    assign(mesh.cells[face.cells[0]].points[midpoint_node(face.sides[0])]);
  slots.n_faces = static_cast<int>(faces.size());
  slots.first_vertex = pad();
  for (int k = 0; k < slots.n_cells; ++k)
    for (const int point : mesh.cells[k].points)
      assign(point);
  slots.n_vertices = static_cast<int>(positions.size()) - slots.first_vertex;
  pad();
  for (std::size_t p = 0; p < originals.size(); ++p) {
    assign(static_cast<int>(p));
    point_slots[p] = point_slots[originals[p]];
  }

  const int n_outside = padded(static_cast<int>(boundary_faces.size()));
  slots.first_cell = pad();
  slots.n_inner_cells = padded(slots.n_cells) + padded(static_cast<int>(mesh.ghost_cells.size()));
  slots.to_centre = slots.n_inner_cells + n_outside;
  slots.size = slots.first_cell + 2 * slots.to_centre + n_outside;

  for (int f = 0; f < slots.n_faces; ++f)
    if (const Face &face = faces[f]; face.half >= 0) {
      const auto coarse = [&](const int node) { return slot_of(face.cells[1], node); };
      hanging.push_back({f, coarse(vertex_node(face.sides[1], face.half)),
                         coarse(midpoint_node(face.sides[1])),
                         coarse(vertex_node(face.sides[1], 1 - face.half))});
    }
}

void Skeleton::list_adjacent_cells()
{
  const auto for_each_adjacent = [&](const auto &f) {
    for (int k = 0; k < static_cast<int>(mesh.cells.size()); ++k)
      for (int node = 0; node < centre_node; ++node)
        if (const int v = slot_of(k, node) - slots.first_vertex; v >= 0 && v < slots.n_vertices)
          f(v, AdjacentCell{k, node});
  };
  first_adjacent.assign(slots.n_vertices + 1, 0);
  for_each_adjacent([&](const int v, AdjacentCell) { ++first_adjacent[v]; });
  std::partial_sum(first_adjacent.begin(), first_adjacent.end(), first_adjacent.begin());
  adjacent_cells.resize(first_adjacent.back());
  for_each_adjacent([&](const int v, const AdjacentCell adjacent) {
    adjacent_cells[--first_adjacent[v]] = adjacent;
  });

  const auto rank = [&](const AdjacentCell &adjacent) {
    const Quad &quad = shape(adjacent.cell);
    return std::tuple{key(quad.corners[0] + quad.corners[3]), adjacent.node};
  };
  for (int v = 0; v < slots.n_vertices; ++v) {
    if (const Vector2 &x = positions[slots.first_vertex + v];
        first_adjacent[v + 1] - first_adjacent[v] > max_rays - 3)
      throw InputError(
          text("more than ", max_rays - 3, " cells meet at ", describe(Position<2>{x[0], x[1]})));
    std::sort(&adjacent_cells[first_adjacent[v]], adjacent_cells.data() + first_adjacent[v + 1],
              [&](const AdjacentCell &a, const AdjacentCell &b) { return rank(a) < rank(b); });
  }
}

void Skeleton::cells_at(const int slot, std::vector<AdjacentCell> &result) const
{
  if (slot >= slots.first_vertex) {
    const int v = slot - slots.first_vertex;
    return result.assign(adjacent_cells.begin() + first_adjacent[v],
                         adjacent_cells.begin() + first_adjacent[v + 1]);
  }
  const Face &face = faces[std::min(slot, slots.n_faces - 1)];
  result.assign({{face.cells[0], midpoint_node(face.sides[0])}});
  if (face.outside < 0)
    result.push_back({face.cells[1], midpoint_node(face.sides[1])});
}

auto Skeleton::ray_across(const Face &face, const int which) const -> Ray
{
  const int cell = face.cells[which];
  const int side = face.sides[which];
  const Quad &quad = shape(cell);
  const int far = midpoint_node(side ^ 1);
  Vector2 to_far = quad.node(far) - quad.node(midpoint_node(side));
  // From a hanging midpoint, the three nodes lie on no line; the slope is then that of a plane.
  if (which == 1 && face.half >= 0)
    to_far += (face.half == 0 ? 0.75 : -0.75) * quad.edge(side);
  return {to_far, slot_of(cell, centre_node), slot_of(cell, far)};
}

void Skeleton::rays_at(const int vertex_slot, std::vector<Ray> &result) const
{
  result.clear();
  const int v = vertex_slot - slots.first_vertex;
  for (int t = first_adjacent[v]; t < first_adjacent[v + 1]; ++t) {
    const auto [cell, node] = adjacent_cells[t];
    if (node >= 4) {
      result.push_back(ray_across({{cell, -1}, {node - 4, -1}, -1, -1}, 0));
      continue;
    }
    for (const int side : sides_at(node)) {
      const int end = end_of(side, node);
      const Ray ray = {(end == 0 ? 1. : -1.) * shape(cell).edge(side),
                       slot_of(cell, midpoint_node(side)),
                       slot_of(cell, vertex_node(side, 1 - end))};
      const auto is_same = [&](const Ray &other) {
        return other.middle == ray.middle && dot(other.to_far, ray.to_far) > 0.;
      };
      if (mesh.cells[cell].links[side].kind != Link::finer &&
          std::none_of(result.begin(), result.end(), is_same))
        result.push_back(ray);
    }
  }
}

auto Skeleton::condition_of(const int cell, const int side) const -> std::optional<Condition>
{
  const Link &link = mesh.cells[cell].links[side];
  if (link.kind != Link::boundary)
    return std::nullopt;
  Condition condition = {boundaries.kind_of(link.id), shape(cell).outward_normal(side), 1.,
                         link.id};
  if (condition.kind == BoundaryKind::wall)
    condition.parity = wall_sign(condition.normal);
  return condition;
}

auto Skeleton::conditions_at(const int slot) const -> std::vector<Condition>
{
  std::vector<Condition> found;
  if (slot < slots.first_vertex) {
    if (slot < slots.n_faces && faces[slot].outside >= 0)
      found.push_back(*condition_of(faces[slot].cells[0], faces[slot].sides[0]));
    return found;
  }

  std::vector<Vector2> edges;
  const int v = slot - slots.first_vertex;
  for (int t = first_adjacent[v]; t < first_adjacent[v + 1]; ++t)
    if (const auto [cell, node] = adjacent_cells[t]; node < 4)
      for (const int side : sides_at(node))
        if (const auto condition = condition_of(cell, side)) {
          found.push_back(*condition);
          edges.push_back((end_of(side, node) == 0 ? 1. : -1.) * shape(cell).edge(side));
        }
  // Where parts of the domain meet in a single point, it has no outside.
  if (found.size() != 2)
    return {};

  Condition stronger =
      found[std::tie(found[0].kind, found[1].id) < std::tie(found[1].kind, found[0].id) ? 1 : 0];
  const bool is_corner = dot(found[0].normal, found[1].normal) < 0.75;
  if (is_corner && dot(found[0].normal, unit(edges[1])) < -1e-6) {
    // Between two walls the flow rests, whatever the angle.
    if (found[0].kind == BoundaryKind::wall && found[1].kind == BoundaryKind::wall)
      found[1].normal =
          unit(found[1].normal - dot(found[0].normal, found[1].normal) * found[0].normal);
    return found;
  }
  // The flow around a sharp edge has no direction to keep.
  const Vector2 sum =
      (1. / norm(edges[0])) * found[0].normal + (1. / norm(edges[1])) * found[1].normal;
  if ((is_corner && stronger.kind == BoundaryKind::wall) ||
      dot(found[0].normal, found[1].normal) < -0.99)
    return {};
  stronger.normal = unit(sum); // Exact for points on a circle.
  return {stronger};
}
} // namespace ActiveFlux::internal
