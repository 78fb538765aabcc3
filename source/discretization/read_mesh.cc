#include <active_flux/base/exceptions.h>
#include <active_flux/base/range.h>
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/discretization/shape_reader.h>

#include <deal.II/fe/fe_tools.h>

namespace ActiveFlux::internal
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
void find_corners(const dealii::Triangulation<dim> &mesh, Topology<dim> &topology)
{
  const std::vector<bool> &is_used = mesh.get_used_vertices();
  topology.lower.fill(infinity);
  topology.upper.fill(-infinity);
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
    throw InputError(text(what, ' ', length, ", but doubles allow only lengths from ", 1. / longest,
                          " to ", longest));
}

/// Sets the box of a topology, or the reason why the mesh takes the general path.
template <int dim>
void choose_path(const dealii::Triangulation<dim> &mesh, const MeshChoices<dim> &choices,
                 Topology<dim> &topology)
{
  const bool is_wanted = dim == 1 || choices.paths == Paths::any;
  if (is_wanted)
    find_box(mesh, topology);
  if (dim == 1 && !topology.box)
    throw InputError("a 1D mesh must be one interval, with its cells oriented from left to right");

  if (topology.is_radial())
    topology.why_general = "the geometry is not planar";
  else if (!is_wanted)
    topology.why_general = "the fast path is switched off";
  else if (topology.box && topology.ranks.any(is_deformed(mesh, choices.placement)))
    topology.why_general = "the mapping bends or moves the cells";
  else if (topology.box && topology.box->n_levels > 1)
    topology.why_general = choices.against_levels;
  if (!topology.why_general.empty())
    topology.box.reset();
}

/// Numbers the degrees of freedom of other ranks that this one needs, and asks these ranks for
/// their places. Without levels, a place belongs to the rank that has its degree of freedom.
template <int dim>
void number_ghosts(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
                   Topology<dim> &topology, DofNumbers &numbers)
{
  std::vector<GhostExchange::Ghost> points, cells;
  CellDofs<dim> dofs(dof_handler);
  for (const bool are_owned : {true, false})
    for_each_in_order(dof_handler, are_owned, [&](const auto &cell) {
      dofs.read(cell);
      for (int node = 0; node < n_nodes<dim>; ++node) {
        const bool is_cell = node == centre_node<dim>;
        if (!is_cell && !are_owned && topology.box)
          continue;
        if (unsigned int &number = numbers.entry(dofs(node)); number == DofNumbers::unset) {
          auto &list = is_cell ? cells : points;
          number = (is_cell ? layout.n_cells() : layout.n_points()) + list.size();
          list.push_back({dofs(node), static_cast<int>(list.size())});
        }
      }
    });

  const auto places_of = [&](const std::vector<GhostExchange::Ghost> &ghosts,
                             const std::size_t first) {
    std::vector<double> own, found(ghosts.size());
    const GhostExchange exchange(topology.ranks, numbers.first, numbers.of_owned.size(), ghosts,
                                 [&](const std::size_t i) {
                                   own.push_back(static_cast<double>(first + numbers.of_owned[i]));
                                   return static_cast<int>(own.size() - 1);
                                 });
    exchange.update({own.data(), 1, 0, 1}, {found.data(), 1, 0, 1});
    return std::vector<std::size_t>(found.begin(), found.end());
  };
  const std::size_t first = topology.ownership.first_owned;
  topology.ghost_points.places = places_of(points, first);
  topology.ghost_cells.places = places_of(cells, first + layout.n_points());
}

/// Lays out a mesh that has one place for each degree of freedom of a component.
template <int dim>
DofNumbers number_dofs(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
                       Topology<dim> &topology)
{
  const std::size_t per_place = dof_handler.get_fe().n_components();
  const std::size_t n_places = dof_handler.n_locally_owned_dofs() / per_place;
  layout.n_owned_points = n_places;
  for_each_own_cell(dof_handler, [&](const auto &) { --layout.n_owned_points; });
  topology.ownership = {topology.ranks, n_places};
  topology.n_points = dof_handler.n_dofs() / per_place - topology.n_cells;

  DofNumbers numbers =
      topology.box ? order_box(dof_handler, layout, topology) : order_cells(dof_handler, layout);
  if (topology.ranks.size > 1)
    number_ghosts(dof_handler, layout, topology, numbers);
  return numbers;
}

/// `first` is the place of the layout from which the points or the cells are counted.
template <int dim>
void connect(GhostPlaces &ghosts, const Topology<dim> &topology, const std::size_t first)
{
  std::vector<GhostExchange::Ghost> wanted;
  for (const std::size_t place : ghosts.places)
    wanted.push_back({place, static_cast<int>(wanted.size())});
  ghosts.exchange = {topology.ranks, topology.ownership.first_owned, topology.ownership.n_owned,
                     wanted,
                     [&](const std::size_t place) { return static_cast<int>(place - first); }};
}

/// `sort`, unless it is empty, renumbers the degrees of freedom for the layout.
template <int dim>
Layout<dim> read(const dealii::DoFHandler<dim> &dof_handler, const MeshChoices<dim> &choices,
                 const std::function<void(const Layout<dim> &)> &sort)
{
  const dealii::Triangulation<dim> &mesh = dof_handler.get_triangulation();
  const auto shared = std::make_shared<Topology<dim>>();
  Topology<dim> &topology = *shared;
  topology.ranks = ranks_of(mesh);
  topology.placement = choices.placement;
  topology.n_cells = mesh.n_global_active_cells();
  topology.ranks.together([&] { check(dof_handler); });
  if (dim + radial_power(topology.geometry()) > 3)
    throw InputError(topology.geometry() == Geometry::spherical
                         ? "a spherical problem depends on the radius alone, so its mesh must be 1D"
                         : "the mesh of an axisymmetric problem must be 1D or 2D",
                     "Mesh/Geometry");

  find_corners(mesh, topology);
  for (int d = 0; d < dim; ++d)
    check_length<dim>("the mesh has the extent", topology.upper[d] - topology.lower[d]);
  choose_path(mesh, choices, topology);

  Layout<dim> layout;
  layout.n_components = choices.n_components;
  layout.paths = choices.paths;
  layout.topology = shared;

  std::optional<DofNumbers> numbers;
  if (topology.box && topology.box->n_levels > 1 &&
      !(numbers = read_levels(dof_handler, layout, topology))) {
    topology.box.reset();
    topology.why_general = "cells across a periodic side differ by more than one level";
  }
  topology.dofs = std::make_shared<DofNumbers>(
      numbers ? std::move(*numbers) : number_dofs(dof_handler, layout, topology));
  if (sort) {
    sort(layout);
    topology.dofs = std::make_shared<DofNumbers>(number_dofs(dof_handler, layout, topology));
  }
  connect(topology.ghost_points, topology, 0);
  connect(topology.ghost_cells, topology, layout.n_points());

  if (topology.box) {
    topology.shortest_edge = std::ldexp(topology.box->shortest_edge(), 1 - topology.box->n_levels);
    topology.cfl_length = topology.shortest_edge / dim;
  } else {
    read_cells(dof_handler, layout, topology);
  }
  check_length<dim>("a cell has an edge of", topology.shortest_edge);
  return layout;
}
} // namespace

template <int dim>
int hierarchic_node(const int lexicographic)
{
  static const auto nodes = dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(2);
  return static_cast<int>(nodes[lexicographic]);
}

template <int dim>
Layout<dim> read_mesh(const dealii::DoFHandler<dim> &dof_handler, const MeshChoices<dim> &choices)
{
  return read(dof_handler, choices, {});
}

template <int dim>
Layout<dim> read_and_sort(dealii::DoFHandler<dim> &dof_handler, const Paths paths,
                          const Placement<dim> &placement)
{
  const int n = dof_handler.has_active_dofs() ? dof_handler.get_fe().n_components() : 0;
  const MeshChoices<dim> choices = {n, paths, placement,
                                    "a Stepper needs an entry for each degree of freedom"};
  Layout<dim> layout = read<dim>(dof_handler, choices, [&](const Layout<dim> &unsorted) {
    std::vector<dealii::types::global_dof_index> numbers;
    for (const std::size_t entry : entries_of_dofs(dof_handler, unsorted))
      numbers.push_back(unsorted.topology->dofs->first + entry);
    dof_handler.renumber_dofs(numbers);
  });

  if (const auto &box = layout.topology->box)
    layout.topology->share.for_each(*box, [&](const Site<dim> &site) {
      (site.kind == cell_kind<dim> ? layout.centres : layout.points).push_back(box->position(site));
    });
  return layout;
}

template <int dim>
std::vector<std::size_t> entries_of_dofs(const dealii::DoFHandler<dim> &dof_handler,
                                         const Layout<dim> &layout)
{
  const DofNumbers &known = *layout.topology->dofs;
  const int n = layout.n_components;
  std::vector<std::size_t> entries(dof_handler.n_locally_owned_dofs());

  CellNumbers<dim> numbers(dof_handler, *layout.topology);
  for_each_own_cell(dof_handler, [&](const auto &cell) {
    numbers.read(cell);
    for (int node = 0; node < n_nodes<dim>; ++node) {
      const std::size_t i = numbers[node];
      const auto slice =
          node == centre_node<dim> ? layout.average(i)
          : i < layout.n_points()
              ? layout.point(i)
              : typename Layout<dim>::Slice{layout.n_dofs() + n * (i - layout.n_points()), 1};
      for (int c = 0; c < n && known.is_owned(numbers.dofs(node)); ++c)
        entries[numbers.dofs(node, c) - known.first] = slice[c];
    }
  });
  return entries;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template int hierarchic_node<dim>(int);                                                          \
  template Layout<dim> read_mesh(const dealii::DoFHandler<dim> &, const MeshChoices<dim> &);       \
  template Layout<dim> read_and_sort(dealii::DoFHandler<dim> &, Paths, const Placement<dim> &);    \
  template std::vector<std::size_t> entries_of_dofs(const dealii::DoFHandler<dim> &,               \
                                                    const Layout<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
