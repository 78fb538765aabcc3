#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/discretization/sort_dofs.h>

namespace ActiveFlux
{
namespace
{
template <int dim>
void check(const dealii::DoFHandler<dim> &dof_handler)
{
  if (!dof_handler.has_active_dofs())
    throw InputError("sort_dofs needs a DoFHandler on which distribute_dofs has been called");
  const dealii::FiniteElement<dim> &fe = dof_handler.get_fe();
  for (unsigned int b = 0; b < fe.n_base_elements(); ++b)
    if (dynamic_cast<const FE_ActiveFlux<dim> *>(&fe.base_element(b)) == nullptr)
      throw InputError("the element must be FE_ActiveFlux or a system of it, not " + fe.get_name());
  if (!dof_handler.locally_owned_dofs().is_contiguous())
    throw InputError("sort_dofs needs the numbers that distribute_dofs gives, with one range for "
                     "each rank");
}

template <int dim>
void find_corners(const dealii::Triangulation<dim> &mesh, internal::Topology<dim> &topology)
{
  const std::vector<bool> &is_used = mesh.get_used_vertices();
  topology.lower.fill(internal::infinity);
  topology.upper.fill(-internal::infinity);
  for (int d = 0; d < dim; ++d) {
    for (std::size_t v = 0; v < is_used.size(); ++v)
      if (is_used[v]) {
        topology.lower[d] = std::min(topology.lower[d], mesh.get_vertices()[v][d]);
        topology.upper[d] = std::max(topology.upper[d], mesh.get_vertices()[v][d]);
      }
    topology.lower[d] = topology.ranks.min(topology.lower[d]);
    topology.upper[d] = topology.ranks.max(topology.upper[d]);
  }
}
} // namespace

template <int dim>
Layout<dim> sort_dofs(dealii::DoFHandler<dim> &dof_handler, const Paths paths)
{
  const dealii::Triangulation<dim> &mesh = dof_handler.get_triangulation();
  const auto topology = std::make_shared<internal::Topology<dim>>();
  topology->ranks = internal::ranks_of(mesh);
  topology->ranks.together([&] { check(dof_handler); });

  Layout<dim> layout;
  layout.n_components = dof_handler.get_fe().n_components();
  layout.paths = paths;
  layout.topology = topology;
  topology->n_cells = mesh.n_global_active_cells();
  topology->n_points = dof_handler.n_dofs() / layout.n_components - topology->n_cells;
  find_corners(mesh, *topology);
  if (dim == 1 || paths == Paths::any)
    topology->box = internal::as_box(mesh, *topology);

  if (topology->box)
    internal::read_box(dof_handler, layout, *topology);
  else if constexpr (dim == 2)
    internal::read_quads(dof_handler, layout, *topology);
  else
    throw InputError("a 1D mesh must be one interval, with its cells oriented from left to right");
  return layout;
}

template Layout<1> sort_dofs(dealii::DoFHandler<1> &, Paths);
template Layout<2> sort_dofs(dealii::DoFHandler<2> &, Paths);
} // namespace ActiveFlux
