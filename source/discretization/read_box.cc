#include <active_flux/discretization/box_cell.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/levels/levels.h>

namespace ActiveFlux::internal
{
namespace
{
/// Calls `f(degree of freedom, number in the box)` once for each of those of the first component
/// that this rank owns.
template <int dim, class Function>
void for_each_own_dof(const dealii::DoFHandler<dim> &dof_handler, const Box<dim> &box,
                      const DofNumbers &numbers, const Function &f)
{
  std::vector<bool> is_done(numbers.of_owned.size(), false);
  CellDofs<dim> dofs(dof_handler);
  for_each_own_cell(dof_handler, [&](const auto &cell) {
    dofs.read(cell);
    const BoxCell<dim> brick(box, cell);
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (const std::size_t dof = dofs(node);
          numbers.is_owned(dof) && !is_done[dof - numbers.first]) {
        is_done[dof - numbers.first] = true;
        f(dof, box.number(brick.site(node)));
      }
  });
}

template <int dim>
Regions<dim> own_leaves(const dealii::Triangulation<dim> &mesh, const Box<dim> &box)
{
  // The children of a cell follow each other, so most cells continue the run of an earlier one.
  std::vector<std::vector<typename Region<dim>::Run>> runs(box.n_levels);
  for_each_own_cell(mesh, [&](const auto &cell) {
    const BoxCell<dim> brick(box, cell);
    const auto run = Region<dim>::run_from(brick.index, 1);
    if (auto &list = runs[brick.level]; !list.empty() && list.back().end == run.begin)
      ++list.back().end;
    else
      list.push_back(run);
  });

  Regions<dim> leaves;
  for (auto &list : runs)
    leaves.emplace_back(std::move(list));
  return leaves;
}

template <int dim>
std::vector<std::size_t> places_of(const Topology<dim> &topology, std::vector<RemotePlace> remote)
{
  std::vector<std::size_t> places(remote.size());
  if (topology.ranks.size > 1)
    for (const auto &[place, slot] : find_remote(topology, std::move(remote)))
      places[slot] = place;
  return places;
}

/// Where levels meet, a point may belong to another rank than its degree of freedom does, and the
/// midpoint of a coarse edge is the same point as a vertex of the finer cells.
template <int dim>
DofNumbers number_leaves(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
                         Topology<dim> &topology)
{
  const Box<dim> &box = *topology.box;
  std::vector<RemotePlace> points, cells;
  std::unordered_map<std::size_t, int> ghost_numbers;

  const auto point_at = [&](const Site<dim> &node) -> std::size_t {
    if (const auto own = topology.share.place_of(box.number(node)))
      return *own;
    const auto [site, leaf] = topology.levels->place_for(node);
    if (const auto own = topology.share.place_of(box.number(site)))
      return *own;
    const auto [ghost, is_new] = ghost_numbers.emplace(box.number(site), points.size());
    if (is_new)
      points.push_back({ghost->first, topology.levels->owner(site.level, leaf), ghost->second});
    return layout.n_points() + ghost->second;
  };

  DofNumbers numbers(dof_handler);
  CellDofs<dim> dofs(dof_handler);
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    if (cell->is_artificial())
      continue;
    const BoxCell<dim> brick(box, cell);
    const std::size_t centre = box.number(brick.site(centre_node<dim>));
    if (cell->is_ghost()) {
      numbers.entry(cell->dof_index(0)) = layout.n_cells() + cells.size();
      cells.push_back(
          {centre, static_cast<int>(cell->subdomain_id()), static_cast<int>(cells.size())});
      continue;
    }

    dofs.read(cell);
    numbers.entry(dofs(centre_node<dim>)) = *topology.share.place_of(centre) - layout.n_points();
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (unsigned int &number = numbers.entry(dofs(node)); number == DofNumbers::unset)
        number = point_at(brick.site(node));
  }

  topology.ghost_points.places = places_of(topology, std::move(points));
  topology.ghost_cells.places = places_of(topology, std::move(cells));
  return numbers;
}
} // namespace

template <int dim>
DofNumbers order_box(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
                     Topology<dim> &topology)
{
  const Box<dim> &box = *topology.box;
  DofNumbers numbers(dof_handler);

  BoxShare &share = topology.share = {};
  if (topology.ranks.size == 1) {
    share.append(0, box.n_places());
  } else {
    std::vector<std::size_t> own;
    for_each_own_dof(dof_handler, box, numbers,
                     [&](std::size_t, const std::size_t number) { own.push_back(number); });
    std::sort(own.begin(), own.end());
    for (const std::size_t number : own)
      share.append(number, number + 1);
  }

  layout.volumes.clear();
  share.for_each(box, [&](const Site<dim> &site) {
    if (site.kind == cell_kind<dim>)
      layout.volumes.push_back(box.measure(site));
  });
  for_each_own_dof(dof_handler, box, numbers, [&](const std::size_t dof, const std::size_t number) {
    const std::size_t place = *share.place_of(number);
    numbers.entry(dof) = place < layout.n_points() ? place : place - layout.n_points();
  });
  return numbers;
}

template <int dim>
std::optional<DofNumbers> read_levels(const dealii::DoFHandler<dim> &dof_handler,
                                      Layout<dim> &layout, Topology<dim> &topology)
{
  const dealii::Triangulation<dim> &mesh = dof_handler.get_triangulation();

  const Regions<dim> leaves = own_leaves(mesh, *topology.box);
  auto levels = std::make_shared<Levels<dim>>(topology.box->extent(cell_kind<dim>),
                                              topology.box->is_joined, leaves, topology.ranks);
  if (!levels->is_balanced())
    return std::nullopt;

  topology.levels = std::move(levels);
  lay_out(leaves, layout, topology);
  return number_leaves(dof_handler, layout, topology);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template DofNumbers order_box(const dealii::DoFHandler<dim> &, Layout<dim> &, Topology<dim> &);  \
  template std::optional<DofNumbers> read_levels(const dealii::DoFHandler<dim> &, Layout<dim> &,   \
                                                 Topology<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
