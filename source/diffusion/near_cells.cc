#include <active_flux/diffusion/near_cells.h>
#include <active_flux/grids/blocks/box_storage.h>

namespace ActiveFlux::internal
{
template <int dim>
NodeMetric<dim> metric_at(const Shape<dim> &shape, const int node, const Geometry geometry)
{
  const auto edges = shape.frame(node);
  const double volume = determinant(edges);
  const bool has_radius = geometry != Geometry::planar && !shape.is_on_axis(node);
  const double radius = has_radius ? shape.radius(node) : 0.;
  NodeMetric<dim> metric = {
      {}, simpson_weight<dim>(node) * volume * revolved(geometry, radius), 0.};
  for (int d = 0; d < dim; ++d)
    metric.inverse[d] = (1. / volume) * cofactor(edges, d);
  if (has_radius)
    metric.inverse_radius = 1. / radius;
  return metric;
}

template <int dim>
NearCells<dim>::NearCells(const GridStorage<dim> &grid, const Boundaries<dim> &boundaries)
    : grid(grid), geometry(grid.layout.topology->geometry()), boundaries(boundaries)
{
  const Topology<dim> &topology = *grid.layout.topology;
  if (!topology.box) {
    skeleton.emplace(grid.layout);
    return;
  }
  topology.share.for_each_run(*topology.box, [&](const Site<dim> &first, int length, std::size_t) {
    if (first.kind == cell_kind<dim>)
      own.append(Region<dim>::run_from(first.index, length));
  });
  near = own.dilated(1);
  for (int d = 0; d < dim; ++d)
    if (boundaries.kind_of(topology.box->boundary_ids[2 * d][0]) != BoundaryKind::periodic)
      near = near.clipped(d, 0, topology.box->n_cells(d));
}

template <int dim>
NearCell<dim> NearCells<dim>::in_box(const Index<dim> &index) const
{
  const Box<dim> &box = *grid.layout.topology->box;
  const CellNodes<dim> nodes = static_cast<const BoxStorage<dim> &>(grid).rows.nodes_of(0, index);
  Index<dim> original;
  for (int d = 0; d < dim; ++d)
    original[d] = (index[d] + box.n_cells(d)) % box.n_cells(d);

  NearCell<dim> cell = {{}, shape_in(box, 0, original), {}, own.contains(index), -1};
  unroll<n_nodes<dim>>([&](const int node) { cell.slots[node] = nodes[node]; });
  for (int s = 0; s < 2 * dim; ++s) {
    auto &side = cell.sides[s];
    side = {cell.slots[midpoint_node<dim>(s)], s % 2 == 0 ? -1. : 1., {}, BoundaryKind::periodic};
    if (index[s / 2] != s % 2 * (box.n_cells(s / 2) - 1))
      continue;
    const unsigned int id = box.boundary_ids[s][box.number_on_side(s, original)];
    side.kind = boundaries.kind_of(id);
    if (side.kind != BoundaryKind::periodic)
      side.id = id;
  }
  return cell;
}

/// `faces` has the face on each side of each cell.
template <int dim>
NearCell<dim> NearCells<dim>::in_mesh(const int k, const std::vector<int> &faces) const
{
  NearCell<dim> cell = {{}, skeleton->shape(k), {}, k < skeleton->slots.n_cells, k};
  for (int node = 0; node < n_nodes<dim>; ++node)
    cell.slots[node] = skeleton->slot_of(k, node);
  cell.slots[centre_node<dim>] = skeleton->cell_slot(k);
  for (int s = 0; s < 2 * dim; ++s) {
    const int f = faces[2 * dim * k + s];
    const bool is_left =
        f >= 0 && skeleton->faces[f].cells[0] == k && skeleton->faces[f].sides[0] == s;
    auto &side = cell.sides[s];
    side = {f, is_left ? 1. : -1., {}, BoundaryKind::periodic};
    if (const Link &link = skeleton->mesh.cells[k].links[s]; link.kind == Link::boundary) {
      side.id = link.id;
      side.kind = skeleton->is_on_axis(k, s) ? BoundaryKind::wall : boundaries.kind_of(link.id);
    }
  }
  return cell;
}

template <int dim>
void NearCells<dim>::for_each(const std::function<void(const NearCell<dim> &)> &f) const
{
  if (!skeleton)
    return near.for_each([&](const Index<dim> &index) { f(in_box(index)); });

  std::vector<int> order(skeleton->mesh.cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](const int a, const int b) {
    return skeleton->shape(a).centre() < skeleton->shape(b).centre();
  });
  std::vector<int> faces(order.size() * 2 * dim, -1);
  for (int slot = 0; slot < skeleton->slots.n_faces(); ++slot) {
    const auto &face = skeleton->faces[slot];
    for (int which = 0; which < (face.outside < 0 && face.corner < 0 ? 2 : 1); ++which)
      faces[2 * dim * face.cells[which] + face.sides[which]] = slot;
  }
  for (const int k : order)
    f(in_mesh(k, faces));
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template NodeMetric<dim> metric_at(const Shape<dim> &, int, Geometry);                           \
  template class NearCells<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
