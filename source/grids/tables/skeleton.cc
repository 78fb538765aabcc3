#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/hanging.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/grids/tables/skeleton.h>

#include <numeric>
#include <tuple>

namespace ActiveFlux::internal
{
template <int dim>
Skeleton<dim>::Skeleton(const Layout<dim> &layout)
    : layout(layout), mesh(layout.topology->mesh), geometry(layout.topology->geometry())
{
  slots.n_cells = static_cast<int>(layout.n_cells());
  join_copies();
  find_faces();
  assign_slots();
  list_adjacent_cells();
  list_hanging_points();
  measure_faces();
}

/// The node of the neighbour's side that lies the same way from its midpoint as the node `j` here.
template <int dim>
int Skeleton<dim>::matching_node(const int cell, const int side, const int j) const
{
  const Link &link = mesh.cells[cell].links[side];
  // The tangents are those in one place, which for a finer cell is a vertex.
  const int here =
      link.kind == Link::coarser
          ? n_nodes<dim - 1> - 1 - outer_node<dim>(mesh.cells[cell].parent_corner, side)
          : centre_node<dim - 1>;
  const auto tangent = [&](const int k, const int s, const int node, const int l) {
    return unit(shape(k).tangent(side_node(s, node), side_direction(s, l)));
  };
  int result = centre_node<dim - 1>;
  for (int l = 0; l < dim - 1; ++l) {
    double best = 0.;
    int stride = 0;
    for (int m = 0; m < dim - 1; ++m)
      if (const double cosine = dot(tangent(cell, side, here, l),
                                    tangent(link.id, link.side, centre_node<dim - 1>, m));
          std::abs(cosine) > best) {
        best = std::abs(cosine);
        stride = cosine > 0. ? node_stride(m) : -node_stride(m);
      }
    result += node_offset(j, l) * stride;
  }
  return result;
}

template <int dim>
void Skeleton<dim>::join_copies()
{
  const auto n_points = static_cast<int>(mesh.positions.size());
  sides_at_points.resize(n_points);
  for (const auto &cell : mesh.cells)
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (node != centre_node<dim>)
        sides_at_points[cell.points[node]] = static_cast<char>(n_sides_at<dim>(node));

  originals.resize(n_points);
  std::iota(originals.begin(), originals.end(), 0);
  const auto root = [&](int p) {
    while (originals[p] != p)
      p = originals[p];
    return p;
  };
  const auto rank = [&](const int p) { return std::pair{-sides_at_points[p], mesh.positions[p]}; };
  for (int k = 0; k < static_cast<int>(mesh.cells.size()); ++k)
    for (int side = 0; side < 2 * dim; ++side) {
      const Link &link = mesh.cells[k].links[side];
      const auto join = [&](const int j, const int beyond) {
        const int a = root(mesh.cells[k].points[side_node(side, j)]);
        const int b =
            root(mesh.cells[link.id].points[side_node(link.side, matching_node(k, side, beyond))]);
        originals[a] = originals[b] = rank(a) < rank(b) ? a : b;
      };
      if (link.kind == Link::equal && link.is_periodic)
        for (int j = 0; j < n_nodes<dim - 1>; ++j)
          join(j, j);
      else if (link.kind == Link::coarser)
        for (int v = 0; v < 1 << (dim - 1); ++v)
          join(vertex_node(v),
               (vertex_node(v) + outer_node<dim>(mesh.cells[k].parent_corner, side)) / 2);
    }
  for (int p = 0; p < n_points; ++p)
    originals[p] = root(p);
}

template <int dim>
bool Skeleton<dim>::is_on_axis(const int cell, const int side) const
{
  bool result = geometry != Geometry::planar;
  for (int j = 0; j < n_nodes<dim - 1>; ++j)
    result = result && shape(cell).is_on_axis(side_node(side, j));
  return result;
}

/// Whether a node of a cell is the midpoint of an edge or a face that finer cells divide.
template <int dim>
bool Skeleton<dim>::is_split(const int cell, const int node) const
{
  return node != centre_node<dim> && n_sides_at<dim>(node) < dim &&
         sides_at_points[originals[mesh.cells[cell].points[node]]] == dim;
}

/// The area between the edge of a side that has the midpoint `j`, and the two halves that finer
/// cells have for that edge.
template <int dim>
auto Skeleton<dim>::sliver([[maybe_unused]] const int cell, [[maybe_unused]] const int side,
                           [[maybe_unused]] const int j) const -> Vector
{
  Vector sum = Vector::zero();
  if constexpr (dim == 3) {
    const auto &nodes = shape(cell).nodes;
    const int middle = side_node(side, j);
    int step = node_stride(side_direction(side, node_offset(j, 0) == 0 ? 0 : 1));
    // The edge is to run anticlockwise around the outward normal.
    if (dot(cross(nodes[middle + step] - nodes[middle - step],
                  nodes[midpoint_node<dim>(side)] - nodes[middle]),
            shape(cell).area(side, middle)) < 0.)
      step = -step;
    const auto chord = [&](const int sign) { return nodes[middle + sign * step] - nodes[middle]; };
    std::vector<Ray> rays;
    rays_at(slot_of(cell, middle), rays);
    // A parabola encloses a sixth of the cross product of its first tangent and its chord.
    sum = cross(chord(-1), chord(1));
    for (const int sign : {-1, 1}) {
      const auto alignment = [&](const Ray &ray) { return dot(unit(ray.to_far), chord(sign)); };
      const Ray &half =
          *std::max_element(rays.begin(), rays.end(), [&](const Ray &a, const Ray &b) {
            return alignment(a) < alignment(b);
          });
      sum += 1. * sign * cross(half.to_far, chord(sign));
    }
  }
  return (1. / 6.) * sum;
}

// Finer cells follow a curve more closely. All faces at such an edge take their version of it, or
// the surface of a coarse cell would have a gap, and a constant state would not be kept.
template <int dim>
auto Skeleton<dim>::flux_weights(const Face &face, const bool has_area) const
    -> std::array<Vector, n_nodes<dim - 1>>
{
  const int cell = face.cells[0];
  const int side = face.sides[0];
  // A face on the axis has no area, and its flux serves the limiter alone.
  auto weights = shape(cell).flux_weights(side, has_area ? geometry : Geometry::planar);
  if (dim == 3 && mesh.is_curved && face.corner < 0)
    for (int j = 1; j < n_nodes<dim - 1>; j += 2)
      if (is_split(cell, side_node(side, j)))
        weights[j] += sliver(cell, side, j);
  return weights;
}

template <int dim>
void Skeleton<dim>::measure_faces()
{
  for (Face &face : faces) {
    const bool has_area = !is_on_axis(face.cells[0], face.sides[0]);
    const Vector area = sum_of(flux_weights(face, has_area));
    face.normal = unit(area);
    face.area = has_area ? norm(area) : 0.;
  }
}

template <int dim>
auto Skeleton<dim>::mean_weights(const Face &face) const -> std::array<Vector, n_nodes<dim - 1>>
{
  auto weights = flux_weights(face, face.area > 0.);
  const double factor = 1. / norm(sum_of(weights));
  for (Vector &weight : weights)
    weight = factor * weight;
  return weights;
}

template <int dim>
void Skeleton<dim>::find_faces()
{
  Parts none;
  none.fill(-1);
  sides.assign(std::size_t{2} * dim * slots.n_cells, none);
  faces.reserve(std::size_t{dim} * slots.n_cells);
  const auto add = [&](const Face &face) {
    for (const int which : {0, 1})
      if (const int cell = face.cells[which]; cell >= 0 && cell < slots.n_cells)
        sides[2 * dim * cell + face.sides[which]][which * std::max(face.corner, 0)] =
            static_cast<int>(faces.size());
    faces.push_back(face);
  };
  const auto rank = [&](const int cell, const int side) {
    return std::pair{shape(cell).centre(), side};
  };
  for (int k = 0; k < static_cast<int>(mesh.cells.size()); ++k)
    for (int side = 0; side < 2 * dim; ++side) {
      const Link &link = mesh.cells[k].links[side];
      const auto other = static_cast<int>(link.id);
      if (link.kind == Link::boundary && k < slots.n_cells) {
        add({{k, -1}, {side, -1}, n_boundary_faces++, -1});
      } else if (link.kind == Link::boundary || std::min(k, other) >= slots.n_cells) {
        continue;
      } else if (link.kind == Link::coarser) {
        const int j = matching_node(k, side, outer_node<dim>(mesh.cells[k].parent_corner, side));
        add({{k, other}, {side, link.side}, -1, j % 3 / 2 + j / 6 * 2});
      } else if (link.kind == Link::equal && rank(k, side) < rank(other, link.side)) {
        add({{k, other}, {side, link.side}, -1, -1});
      }
    }
}

template <int dim>
void Skeleton<dim>::assign_slots()
{
  point_slots.assign(originals.size(), -1);
  const auto assign = [&](const int point) {
    if (const int original = originals[point]; point_slots[original] < 0) {
      point_slots[original] = static_cast<int>(positions.size());
      positions.push_back(mesh.positions[original]);
    }
  };
  const auto pad = [&] {
    positions.resize(padded(static_cast<int>(positions.size())));
    return static_cast<int>(positions.size());
  };
  for (const Face &face : faces)
    assign(mesh.cells[face.cells[0]].points[midpoint_node<dim>(face.sides[0])]);
  slots.points[0] = {0, static_cast<int>(faces.size())};
  for (int group = 1; group < dim; ++group) {
    const int first = pad();
    for (int k = 0; k < slots.n_cells; ++k)
      for (int node = 0; node < n_nodes<dim>; ++node)
        if (const int point = mesh.cells[k].points[node];
            node != centre_node<dim> && sides_at_points[originals[point]] == group + 1)
          assign(point);
    slots.points[group] = {first, static_cast<int>(positions.size()) - first};
  }
  pad();
  for (std::size_t p = 0; p < originals.size(); ++p) {
    assign(static_cast<int>(p));
    point_slots[p] = point_slots[originals[p]];
  }

  const int n_outside = padded(n_boundary_faces);
  slots.first_cell = pad();
  slots.n_inner_cells =
      padded(slots.n_cells) + padded(static_cast<int>(mesh.cells.size()) - slots.n_cells);
  slots.to_centre = slots.n_inner_cells + n_outside;
  slots.size = slots.first_cell + 2 * slots.to_centre + n_outside;
}

template <int dim>
void Skeleton<dim>::for_each_hanging_node(const std::function<void(const HangingNode &)> &f) const
{
  for (int k = 0; k < static_cast<int>(mesh.cells.size()); ++k)
    for (int side = 0; side < 2 * dim; ++side) {
      const Link &link = mesh.cells[k].links[side];
      if (link.kind != Link::coarser)
        continue;
      std::array<int, n_nodes<dim - 1>> coarse;
      for (int j = 0; j < n_nodes<dim - 1>; ++j)
        coarse[j] = side_node(link.side, matching_node(k, side, j));
      const int outer = outer_node<dim>(mesh.cells[k].parent_corner, side);
      internal::for_each_hanging_node<dim>(
          outer, [&](const int j, const int n, const auto &master) {
            HangingNode node = {slot_of(k, side_node(side, j)), n, static_cast<int>(link.id), {}};
            for (int i = 0; i < n_nodes<dim - 1>; ++i)
              node.masters[i] = coarse[master(i)];
            f(node);
          });
    }
}

// A cell of this rank may have no more than an edge on a coarser one, so the ghosts count too.
template <int dim>
void Skeleton<dim>::list_hanging_points()
{
  std::vector<bool> is_listed(slots.end_of_points(), false);
  for_each_hanging_node([&](const HangingNode &node) {
    if (node.slot >= slots.end_of_points() || is_listed[node.slot])
      return;
    is_listed[node.slot] = true;
    Hanging &point = hanging.emplace_back(Hanging{node.slot, node.n_directions, {}});
    for (int i = 0; i < n_nodes<dim - 1>; ++i)
      point.masters[i] = slot_of(node.coarse_cell, node.masters[i]);
  });
}

template <int dim>
void Skeleton<dim>::list_adjacent_cells()
{
  const int first = padded(slots.n_faces());
  const int n_points = std::max(slots.end_of_points() - first, 0);
  const auto for_each_adjacent = [&](const auto &f) {
    for (int k = 0; k < static_cast<int>(mesh.cells.size()); ++k)
      for (int node = 0; node < n_nodes<dim>; ++node)
        if (const int p = slot_of(k, node) - first; p >= 0 && p < n_points)
          f(p, AdjacentCell{k, node});
  };
  first_adjacent.assign(n_points + 1, 0);
  for_each_adjacent([&](const int p, AdjacentCell) { ++first_adjacent[p]; });
  std::partial_sum(first_adjacent.begin(), first_adjacent.end(), first_adjacent.begin());
  adjacent_cells.resize(first_adjacent.back());
  for_each_adjacent([&](const int p, const AdjacentCell adjacent) {
    adjacent_cells[--first_adjacent[p]] = adjacent;
  });

  const auto rank = [&](const AdjacentCell &adjacent) {
    return std::pair{shape(adjacent.cell).centre(), adjacent.node};
  };
  for (int p = 0; p < n_points; ++p)
    std::sort(adjacent_cells.begin() + first_adjacent[p],
              adjacent_cells.begin() + first_adjacent[p + 1],
              [&](const AdjacentCell &a, const AdjacentCell &b) { return rank(a) < rank(b); });
}

template <int dim>
void Skeleton<dim>::cells_at(int slot, std::vector<AdjacentCell> &result) const
{
  slot = slots.used(slot);
  if (const int p = slot - padded(slots.n_faces()); p >= 0)
    return result.assign(adjacent_cells.begin() + first_adjacent[p],
                         adjacent_cells.begin() + first_adjacent[p + 1]);
  const Face &face = faces[slot];
  result.assign({{face.cells[0], midpoint_node<dim>(face.sides[0])}});
  if (face.outside < 0)
    result.push_back({face.cells[1], midpoint_node<dim>(face.sides[1])});
}

template <int dim>
auto Skeleton<dim>::ray_into(const int cell, const int node, const int direction) const -> Ray
{
  const int sign = -node_offset(node, direction);
  const int step = sign * node_stride(direction);
  return {1. * sign * shape(cell).tangent(node, direction), slot_of(cell, node + step),
          slot_of(cell, node + 2 * step)};
}

template <int dim>
auto Skeleton<dim>::ray_across(const Face &face, const int which) const -> Ray
{
  const int side = face.sides[which];
  const int node = midpoint_node<dim>(side);
  Ray ray = ray_into(face.cells[which], node, side / 2);
  // From a hanging midpoint, the three nodes lie on no line; the slope is then that of a plane.
  for (int l = 0; l < dim - 1 && which == 1 && face.corner >= 0; ++l)
    ray.to_far += (extends(face.corner, l) ? -0.75 : 0.75) *
                  shape(face.cells[1]).tangent(node, side_direction(side, l));
  return ray;
}

template <int dim>
void Skeleton<dim>::rays_at(const int slot, std::vector<Ray> &result) const
{
  result.clear();
  const int p = slot - padded(slots.n_faces());
  for (int t = first_adjacent[p]; t < first_adjacent[p + 1]; ++t) {
    const auto [cell, node] = adjacent_cells[t];
    for (int d = 0; d < dim; ++d) {
      // Where finer cells lie beside a ray, they give a shorter one.
      if (node_offset(node, d) == 0 || is_split(cell, node - node_offset(node, d) * node_stride(d)))
        continue;
      const Ray ray = ray_into(cell, node, d);
      if (std::none_of(result.begin(), result.end(), [&](const Ray &other) {
            return other.middle == ray.middle && dot(other.to_far, ray.to_far) > 0.;
          }))
        result.push_back(ray);
    }
  }
  // The boundary may add some.
  if (constexpr int most = max_rays<dim> - 2 * dim + 2; static_cast<int>(result.size()) > most)
    throw InputError(text("more than ", most, " edges meet at ", describe(positions[slot])));
}

template class Skeleton<1>;
template class Skeleton<2>;
template class Skeleton<3>;
} // namespace ActiveFlux::internal
