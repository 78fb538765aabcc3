#include <active_flux/base/exceptions.h>
#include <active_flux/measurement/surface.h>

namespace ActiveFlux::internal
{
template <int dim>
SideIds<dim> boundary_ids_of(const Layout<dim> &layout, const std::size_t cell)
{
  SideIds<dim> ids;
  const Topology<dim> &topology = *layout.topology;
  if (const auto &box = topology.box) {
    const auto [level, kind, index] = site_of(layout, layout.n_points() + cell);
    for (int side = 0; side < 2 * dim; ++side)
      if (index[side / 2] == side % 2 * (box->n_cells(side / 2, level) - 1))
        ids[side] = box->boundary_ids[side][box->number_on_side(side, index, level)];
  } else {
    for (int side = 0; side < 2 * dim; ++side)
      if (const Link &link = topology.mesh.cells[cell].links[side]; link.kind == Link::boundary)
        ids[side] = link.id;
  }
  return ids;
}

template <int dim>
Surface<dim>::Surface(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                      const Boundaries<dim> &boundaries, const unsigned int id)
    : has_pressure(law.abilities().has_pressure),
      momentum(first_vector_component(law.conserved_variables()))
{
  if (law.abilities().flux_takes_fields && !has_pressure)
    throw InputError("an equation whose flux has given fields needs a static_pressure for forces",
                     "Output/Forces");
  const auto refuse = [](const std::string &cause) { throw InputError(cause, "Output/Forces"); };
  if (momentum < 0)
    refuse("this equation has no momentum, and so exerts no force");
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    const auto ids = boundary_ids_of(layout, k);
    for (int side = 0; side < 2 * dim; ++side)
      if (ids[side] == id)
        faces.push_back(
            {k, side, shape_of(layout, k).flux_weights(side, layout.topology->geometry())});
  }
  if (boundaries.kind_of(id) == BoundaryKind::periodic)
    refuse(text("the boundary ", id, " is periodic, so no force acts on it"));
  if (!layout.topology->ranks.any(!faces.empty()))
    refuse(text("no face of the boundary has the id ", id));
}

template <int dim>
Position<dim> Surface<dim>::force(const Solution<dim> &solution) const
{
  Values<dim> sum = Values<dim>::zero();
  for (const auto &[cell, side, weights] : faces) {
    const auto slots = solution.grid.slots_of_cell(cell);
    for (int j = 0; j < n_nodes<dim - 1>; ++j) {
      const Components q = solution.values.read(slots[side_node(side, j)]);
      if (has_pressure)
        sum += solution.law.static_pressure(q) * weights[j];
      else
        for (int d = 0; d < dim; ++d)
          sum += weights[j][d] * to_values<dim>(solution.law.flux(q, d).begin() + momentum);
    }
  }
  solution.grid.ranks().sum(sum.entries, dim);
  return to_position(sum);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template SideIds<dim> boundary_ids_of(const Layout<dim> &, std::size_t);                         \
  template class Surface<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
