#include <active_flux/diffusion/face_nodes.h>

namespace ActiveFlux::internal
{
namespace
{
Closure closure_of(const BoundaryKind kind, const bool is_fluid)
{
  switch (kind) {
  case BoundaryKind::periodic:
  case BoundaryKind::isothermal_wall:
    return Closure::one_sided;
  case BoundaryKind::no_slip:
    return Closure::adiabatic;
  case BoundaryKind::wall:
    return Closure::slip;
  case BoundaryKind::prescribed:
    return Closure::given;
  default:
    return kind == BoundaryKind::far_field && !is_fluid ? Closure::given : Closure::open;
  }
}

/// All that the shape of the cell decides.
template <int dim>
FaceNode<dim> face_node(const NearCell<dim> &cell, const int side, const int j,
                        const Geometry geometry)
{
  const int node = side_node(side, j);
  FaceNode<dim> result = {};
  for (int d = 0; d < dim; ++d) {
    result.offsets[d] = node_offset(node, d);
    for (int i = 0; i < 3; ++i)
      result.lines[d][i] = cell.slots[node + (i - 1 - result.offsets[d]) * node_stride(d)];
  }
  result.metric = metric_at(cell.shape, node, geometry);
  result.normal = unit(cell.shape.area(side, node));
  result.area = norm(cell.shape.flux_weights(side, geometry)[j]);
  result.inverse_width = norm(result.metric.inverse[side / 2]);
  result.cell = cell.number;
  result.node = node;
  result.centre = cell.slots[centre_node<dim>];
  result.is_own = cell.is_own;
  return result;
}
} // namespace

template <int dim>
std::vector<FaceNode<dim>> list_face_nodes(const NearCells<dim> &cells,
                                           const BoundaryConditions<dim> &conditions,
                                           const bool is_fluid, const SideFilter<dim> &wanted)
{
  std::multimap<int, std::pair<int, Values<dim>>> prescribed;
  conditions.for_each_prescribed_point([&](const int slot, const int number, const auto &normal) {
    prescribed.insert({slot, {number, normal}});
  });
  // A point in a corner has a state for each of its sides.
  const auto find_state = [&](FaceNode<dim> &node) {
    const auto [first, end] = prescribed.equal_range(node.slot());
    const auto best = std::max_element(first, end, [&](const auto &a, const auto &b) {
      return dot(a.second.second, node.normal) < dot(b.second.second, node.normal);
    });
    if (best == end)
      node.closure = Closure::open;
    else
      node.prescribed = best->second.first;
  };

  std::vector<FaceNode<dim>> nodes;
  std::map<int, int> n_cells; // At each face.
  cells.for_each([&](const NearCell<dim> &cell) {
    for (int s = 0; s < 2 * dim; ++s)
      if (const auto &side = cell.sides[s]; wanted(cell, side)) {
        ++n_cells[side.face];
        const double area = norm(sum_of(cell.shape.flux_weights(s, cells.geometry)));
        for (int j = 0; j < n_nodes<dim - 1>; ++j) {
          FaceNode<dim> &node = nodes.emplace_back(face_node(cell, s, j, cells.geometry));
          node.closure = closure_of(side.kind, is_fluid);
          node.is_no_slip = is_no_slip(side.kind);
          node.face = side.face;
          node.face_weight = quotient_or(side.orientation, area, 0.);
          if (node.closure == Closure::given)
            find_state(node);
        }
      }
  });
  for (FaceNode<dim> &node : nodes)
    node.face_weight /= n_cells[node.face];
  return nodes;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<FaceNode<(dim)>> list_face_nodes(                                           \
      const NearCells<dim> &, const BoundaryConditions<dim> &, bool, const SideFilter<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
