#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/discretization/shape_reader.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim, class Cell, class Function>
void descend(const Cell &cell, const Function &f)
{
  if (cell->is_active())
    return f(cell);
  if (cell->n_children() != 1 << dim)
    throw InputError("the mesh is refined anisotropically, which is not supported");
  for (int child = 0; child < 1 << dim; ++child)
    descend<dim>(cell->child(child), f);
}

template <int dim, class Cell>
Link link_of(const Cell &cell, const int side, const Topology<dim> &topology)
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
  const auto number = static_cast<unsigned int>(number_of(neighbour, topology));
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
void for_each_in_order(
    const dealii::DoFHandler<dim> &dof_handler, const bool are_owned,
    const std::function<void(const typename dealii::DoFHandler<dim>::cell_iterator &)> &f)
{
  for (const auto &coarse : dof_handler.cell_iterators_on_level(0))
    descend<dim>(coarse, [&](const auto &cell) {
      if (are_owned ? cell->is_locally_owned() : cell->is_ghost())
        f(cell);
    });
}

template <int dim>
DofNumbers order_cells(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout)
{
  DofNumbers numbers(dof_handler);
  CellDofs<dim> dofs(dof_handler);
  unsigned int n_points = 0, n_cells = 0;
  layout.topology->ranks.together([&] {
    for_each_in_order(dof_handler, true, [&](const auto &cell) {
      dofs.read(cell);
      for (const int node : nodes_in_order<dim>())
        if (numbers.is_owned(dofs(node)) && numbers[dofs(node)] == DofNumbers::unset)
          numbers.entry(dofs(node)) = node == centre_node<dim> ? n_cells++ : n_points++;
    });
  });
  layout.volumes.resize(n_cells);
  return numbers;
}

template <int dim>
void read_cells(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
                Topology<dim> &topology)
{
  GeneralMesh<dim> &mesh = topology.mesh;

  // Of the positions that the cells at a point give it, the lowest does not depend on the ranks.
  const Position<dim> highest = to_position(Values<dim>::all_equal(infinity));
  mesh.positions.assign(layout.n_points() + topology.ghost_points.size(), highest);
  mesh.cells.reserve(layout.n_cells() + topology.ghost_cells.size());

  CellNumbers<dim> numbers(dof_handler, topology);
  ShapeReader<dim> reader(topology.placement);
  const auto read_cell = [&](const auto &cell) {
    auto &entry = mesh.cells.emplace_back();
    numbers.read(cell);
    reader.read(cell);
    entry.shape = reader.shape;
    entry.parent_corner = parent_corner_of(cell);
    mesh.is_curved = mesh.is_curved || reader.is_curved;

    for (int node = 0; node < n_nodes<dim>; ++node)
      if (const std::size_t point = numbers[node]; node != centre_node<dim>) {
        entry.points[node] = static_cast<int>(point);
        mesh.positions[point] = std::min(mesh.positions[point], reader.positions[node]);
      }
    for (int side = 0; side < 2 * dim; ++side)
      if ((entry.links[side] = link_of<dim>(cell, side, topology)).is_periodic)
        mesh.periodic_ids.push_back(cell->face(side)->boundary_id());
    if (cell->is_locally_owned())
      layout.centres.push_back(reader.positions[centre_node<dim>]);
  };
  topology.ranks.together([&] {
    for (const bool are_owned : {true, false})
      for_each_in_order(dof_handler, are_owned, read_cell);
  });

  measure_cells(topology);
  layout.points.assign(mesh.positions.begin(), mesh.positions.begin() + layout.n_points());
  for (std::size_t k = 0; k < layout.n_cells(); ++k)
    layout.volumes[k] = mesh.cells[k].volume;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void for_each_in_order<dim>(                                                            \
      const dealii::DoFHandler<dim> &, bool,                                                       \
      const std::function<void(const dealii::DoFHandler<dim>::cell_iterator &)> &);                \
  template DofNumbers order_cells(const dealii::DoFHandler<dim> &, Layout<dim> &);                 \
  template void read_cells(const dealii::DoFHandler<dim> &, Layout<dim> &, Topology<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
