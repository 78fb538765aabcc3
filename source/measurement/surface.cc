#include <active_flux/base/exceptions.h>
#include <active_flux/measurement/surface.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
std::array<bool, std::size_t{2} * dim> sides_with(const unsigned int id, const Layout<dim> &layout,
                                                  const std::size_t cell)
{
  std::array<bool, std::size_t{2} * dim> result;
  const Topology<dim> &topology = *layout.topology;
  if (const auto &box = topology.box) {
    const auto [level, kind, index] = site_of(layout, layout.n_points() + cell);
    for (int side = 0; side < 2 * dim; ++side)
      result[side] = index[side / 2] == side % 2 * (box->n_cells(side / 2, level) - 1) &&
                     box->boundary_ids[side][box->number_on_side(side, index, level)] == id;
  } else {
    const auto &links = topology.mesh.cells[cell].links;
    std::transform(links.begin(), links.end(), result.begin(),
                   [&](const Link &link) { return link.kind == Link::boundary && link.id == id; });
  }
  return result;
}
} // namespace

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
    const auto is_wanted = sides_with(id, layout, k);
    for (int side = 0; side < 2 * dim; ++side)
      if (is_wanted[side])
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

template class Surface<1>;
template class Surface<2>;
template class Surface<3>;
} // namespace ActiveFlux::internal
