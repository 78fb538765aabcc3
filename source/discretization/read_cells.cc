#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/discretization/shape_reader.h>

#include <unordered_map>

namespace ActiveFlux::internal
{
namespace
{
/// The cells that a rank owns, and its ghosts. Depth first keeps neighbours near each other.
template <int dim>
struct VisibleCells
{
  using Cell = typename dealii::DoFHandler<dim>::cell_iterator;

  explicit VisibleCells(const dealii::DoFHandler<dim> &dof_handler)
  {
    for (const auto &cell : dof_handler.cell_iterators_on_level(0))
      collect(cell);
  }

  void collect(const Cell &cell)
  {
    if (cell->is_active()) {
      if (!cell->is_artificial())
        (cell->is_locally_owned() ? owned : ghosts).push_back(cell);
    } else if (cell->n_children() != 1 << dim) {
      throw InputError("the mesh is refined anisotropically, which is not supported");
    } else {
      for (int child = 0; child < 1 << dim; ++child)
        collect(cell->child(child));
    }
  }

  std::vector<Cell> owned, ghosts;
};

/// `numbers` are those in the GeneralMesh, by deal.II's index of an active cell.
template <int dim, class Cell>
Link link_of(const Cell &cell, const int side, const std::vector<unsigned int> &numbers)
{
  const bool is_periodic = cell->has_periodic_neighbor(side);
  if (cell->at_boundary(side) && !is_periodic)
    return {Link::boundary, 0, false, cell->face(side)->boundary_id()};
  Cell neighbour = cell->neighbor_or_periodic_neighbor(side);
  // A point is a whole face of a cell of any size.
  while (dim == 1 && neighbour->has_children())
    neighbour = neighbour->child(1 - side);
  if (neighbour->has_children())
    return {Link::finer, 0, is_periodic, 0};
  if (neighbour->is_artificial())
    return {Link::unknown, 0, is_periodic, 0};
  const unsigned int number = numbers[neighbour->active_cell_index()];
  if (dim == 1)
    return {Link::equal, static_cast<char>(1 - side), is_periodic, number};

  const bool is_coarser = neighbour->level() < cell->level();
  const Cell peer = is_coarser ? cell->parent() : cell;
  if (peer->level() != neighbour->level())
    throw InputError("periodic neighbours differ by more than one level of refinement");
  const unsigned int back =
      is_periodic ? peer->periodic_neighbor_face_no(side) : peer->neighbor_face_no(side);
  return {is_coarser ? Link::coarser : Link::equal, static_cast<char>(back), is_periodic, number};
}
} // namespace

template <int dim>
Renumbering order_cells(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout)
{
  std::vector<typename VisibleCells<dim>::Cell> cells;
  layout.topology->ranks.together([&] { cells = VisibleCells<dim>(dof_handler).owned; });
  layout.volumes.resize(cells.size());

  constexpr auto unset = dealii::numbers::invalid_dof_index;
  Renumbering numbers(dof_handler.n_locally_owned_dofs(), unset);
  CellDofs<dim> dofs(dof_handler);
  std::size_t next_point = 0;
  std::size_t next_cell = layout.n_points();
  for (const auto &cell : cells) {
    dofs.read(cell);
    for (int node = 0; node < dofs.n_nodes; ++node)
      if (dofs.is_owned(node) && numbers[dofs.local(node)] == unset)
        number_place(layout, node == dofs.mean ? next_cell++ : next_point++, dofs, node, numbers);
  }
  return numbers;
}

template <int dim>
void read_cells(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
                Topology<dim> &topology)
{
  GeneralMesh<dim> &mesh = topology.mesh;
  auto [cells, ghosts] = VisibleCells<dim>(dof_handler);
  cells.insert(cells.end(), ghosts.begin(), ghosts.end());
  mesh.numbers.resize(dof_handler.get_triangulation().n_active_cells());
  for (std::size_t k = 0; k < cells.size(); ++k)
    mesh.numbers[cells[k]->active_cell_index()] = k;

  // Of the positions that the cells at a point give it, the lowest does not depend on the ranks.
  const Position<dim> highest = to_position(Values<dim>::all_equal(infinity));
  mesh.positions.assign(layout.n_points(), highest);
  CellDofs<dim> dofs(dof_handler, layout);
  std::unordered_map<std::size_t, std::size_t> ghost_numbers;
  const auto point_at = [&](const int node) {
    if (dofs.is_owned(node))
      return dofs.local(node);
    const auto [entry, is_new] = ghost_numbers.emplace(dofs(node), mesh.ghost_points.size());
    if (is_new) {
      mesh.ghost_points.push_back(topology.ownership.place(dofs(node)));
      mesh.positions.push_back(highest);
    }
    return layout.n_points() + entry->second;
  };

  mesh.cells.reserve(cells.size());
  topology.ranks.together([&, &cells = cells] {
    ShapeReader<dim> reader(topology.placement);
    for (const auto &cell : cells) {
      auto &entry = mesh.cells.emplace_back();
      dofs.read(cell);
      reader.read(cell);
      entry.shape = reader.shape;
      entry.parent_corner = parent_corner_of(cell);
      mesh.is_curved = mesh.is_curved || reader.is_curved;
      for (int node = 0; node < n_nodes<dim>; ++node)
        if (node != centre_node<dim>) {
          const std::size_t point = point_at(hierarchic_node<dim>(node));
          entry.points[node] = static_cast<int>(point);
          mesh.positions[point] = std::min(mesh.positions[point], reader.positions[node]);
        }
      for (int side = 0; side < 2 * dim; ++side)
        if ((entry.links[side] = link_of<dim>(cell, side, mesh.numbers)).is_periodic)
          mesh.periodic_ids.push_back(cell->face(side)->boundary_id());
      if (cell->is_locally_owned())
        layout.centres.push_back(reader.positions[centre_node<dim>]);
      else
        mesh.ghost_cells.push_back(topology.ownership.place(dofs(dofs.mean)));
    }
  });
  measure_cells(topology);
  layout.points.assign(mesh.positions.begin(), mesh.positions.begin() + layout.n_points());
  for (std::size_t k = 0; k < layout.n_cells(); ++k)
    layout.volumes[k] = mesh.cells[k].volume;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Renumbering order_cells(const dealii::DoFHandler<dim> &, Layout<dim> &);                \
  template void read_cells(const dealii::DoFHandler<dim> &, Layout<dim> &, Topology<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
