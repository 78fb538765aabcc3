#include <active_flux/discretization/topology.h>
#include <active_flux/refinement/criteria/open_faces.h>

namespace ActiveFlux::internal
{
namespace
{
/// Calls `f(cell, side, id)` for the faces on the boundary.
template <int dim, class Function>
void for_each_face_of_box(const Layout<dim> &layout, const Function &f)
{
  const Box<dim> &box = *layout.topology->box;
  layout.topology->share.for_each_run(
      box, [&](Site<dim> site, const int length, std::size_t place) {
        if (site.kind != cell_kind<dim>)
          return;
        for (int i = 0; i < length; ++i, ++site.index[0], ++place)
          for (int side = 0; side < 2 * dim; ++side)
            if (site.index[side / 2] == (side % 2 == 0 ? 0 : box.n_cells(side / 2, site.level) - 1))
              f(place - layout.n_points(), side,
                box.boundary_ids[side][box.number_on_side(side, site.index, site.level)]);
      });
}
} // namespace

template <int dim>
std::vector<OpenCellSide> open_faces(const Layout<dim> &layout, const Boundaries<dim> &boundaries)
{
  std::vector<OpenCellSide> faces;
  const auto add = [&](const std::size_t cell, const int side, const unsigned int id) {
    if (takes_data(boundaries.kind_of(id)))
      faces.push_back({cell, side, id});
  };
  const Topology<dim> &topology = *layout.topology;
  if (topology.box) {
    for_each_face_of_box(layout, add);
    return faces;
  }
  for (std::size_t k = 0; k < layout.n_cells(); ++k)
    for (int side = 0; side < 2 * dim; ++side)
      if (const auto &cell = topology.mesh.cells[k];
          cell.links[side].kind == Link::boundary &&
          !(topology.is_radial() && cell.shape.is_on_axis(midpoint_node<dim>(side))))
        add(k, side, cell.links[side].id);
  return faces;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<OpenCellSide> open_faces(const Layout<dim> &, const Boundaries<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
