#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/discretization/shape_reader.h>
#include <active_flux/discretization/sort_dofs.h>

#include <deal.II/fe/fe_tools.h>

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
    throw InputError("each rank must own one range of numbers, as after distribute_dofs; do not "
                     "renumber by component on a distributed mesh");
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

/// The squares of lengths, and the volumes, must neither overflow nor underflow.
template <int dim>
void check_length(const char *what, const double length)
{
  const double longest = dim == 3 ? 1e100 : 1e150;
  if (!(length >= 1. / longest && length <= longest))
    throw InputError(internal::text(what, ' ', length, ", but doubles allow only lengths from ",
                                    1. / longest, " to ", longest));
}
} // namespace

namespace internal
{
template <int dim>
int hierarchic_node(const int lexicographic)
{
  static const auto nodes = dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(2);
  return static_cast<int>(nodes[lexicographic]);
}

template <int dim>
Layout<dim> read_mesh(dealii::DoFHandler<dim> &dof_handler, const int n_components,
                      const Paths paths, const Placement<dim> &placement, Renumbering *applied)
{
  const dealii::Triangulation<dim> &mesh = dof_handler.get_triangulation();
  const auto topology = std::make_shared<Topology<dim>>();
  topology->ranks = ranks_of(mesh);
  topology->placement = placement;
  topology->ranks.together([&] { check(dof_handler); });
  if (dim + radial_power(placement.geometry) > 3)
    throw InputError(placement.geometry == Geometry::spherical
                         ? "a spherical problem depends on the radius alone, so its mesh must be 1D"
                         : "the mesh of an axisymmetric problem must be 1D or 2D",
                     "Mesh/Geometry");

  const std::size_t per_place = dof_handler.get_fe().n_components();
  std::size_t n_owned_cells = 0;
  for (const auto &cell : mesh.active_cell_iterators())
    n_owned_cells += cell->is_locally_owned() ? 1 : 0;
  Layout<dim> layout;
  layout.n_components = n_components;
  layout.n_owned_points = dof_handler.n_locally_owned_dofs() / per_place - n_owned_cells;
  layout.paths = paths;
  layout.topology = topology;
  topology->ownership = {topology->ranks, layout.n_points(), n_owned_cells, n_components};
  topology->n_cells = mesh.n_global_active_cells();
  topology->n_points = dof_handler.n_dofs() / per_place - topology->n_cells;
  find_corners(mesh, *topology);
  for (int d = 0; d < dim; ++d)
    check_length<dim>("the mesh has the extent", topology->upper[d] - topology->lower[d]);
  if (dim == 1 || paths == Paths::any)
    topology->box = as_box(mesh, *topology);
  if (dim == 1 && !topology->box)
    throw InputError("a 1D mesh must be one interval, with its cells oriented from left to right");
  if (topology->box && (topology->is_radial() || topology->ranks.any(is_deformed(mesh, placement))))
    topology->box.reset();

  const auto renumber = [&](Renumbering numbers) {
    dof_handler.renumber_dofs(numbers);
    if (applied != nullptr)
      *applied = std::move(numbers);
  };
  if (topology->box) {
    renumber(order_box(dof_handler, layout, *topology));
  } else {
    renumber(order_cells(dof_handler, layout));
    read_cells(dof_handler, layout, *topology);
  }
  check_length<dim>("a cell has an edge of", topology->shortest_edge);
  return layout;
}

template <int dim>
void list_positions(Layout<dim> &layout)
{
  if (const auto &box = layout.topology->box)
    layout.topology->share.for_each(*box, [&](const Site<dim> &site) {
      (site.kind == cell_kind<dim> ? layout.centres : layout.points).push_back(box->position(site));
    });
}
} // namespace internal

template <int dim>
Layout<dim> sort_dofs(dealii::DoFHandler<dim> &dof_handler, const Paths paths)
{
  const int n_components = dof_handler.has_active_dofs() ? dof_handler.get_fe().n_components() : 0;
  Layout<dim> layout = internal::read_mesh(dof_handler, n_components, paths);
  internal::list_positions(layout);
  return layout;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template int internal::hierarchic_node<dim>(int);                                                \
  template Layout<dim> internal::read_mesh(dealii::DoFHandler<dim> &, int, Paths,                  \
                                           const internal::Placement<dim> &,                       \
                                           internal::Renumbering *);                               \
  template void internal::list_positions(Layout<dim> &);                                           \
  template Layout<dim> sort_dofs(dealii::DoFHandler<dim> &, Paths);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
