#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/read_mesh.h>

#include <unordered_map>

namespace ActiveFlux::internal
{
namespace
{
using CellIterator = dealii::DoFHandler<2>::cell_iterator;
using Link = QuadMesh::Link;

/// Depth first, which keeps neighbours near each other in memory.
void collect(const CellIterator &cell, std::vector<CellIterator> &owned,
             std::vector<CellIterator> &ghosts)
{
  if (cell->is_active()) {
    if (!cell->is_artificial())
      (cell->is_locally_owned() ? owned : ghosts).push_back(cell);
  } else if (cell->n_children() != 4) {
    throw InputError("the mesh is refined anisotropically, which is not supported");
  } else {
    for (int child = 0; child < 4; ++child)
      collect(cell->child(child), owned, ghosts);
  }
}

/// `numbers` are those in the QuadMesh, by deal.II's index of an active cell.
Link link_of(const CellIterator &cell, const int face, const std::vector<unsigned int> &numbers)
{
  const bool is_periodic = cell->has_periodic_neighbor(face);
  if (cell->at_boundary(face) && !is_periodic)
    return {Link::boundary, 0, false, cell->face(face)->boundary_id()};
  const auto neighbour = cell->neighbor_or_periodic_neighbor(face);
  if (neighbour->has_children())
    return {Link::finer, 0, is_periodic, 0};
  if (neighbour->is_artificial())
    return {Link::unknown, 0, is_periodic, 0};

  const bool is_coarser = neighbour->level() < cell->level();
  const CellIterator peer = is_coarser ? cell->parent() : cell;
  if (peer->level() != neighbour->level())
    throw InputError("periodic neighbours differ by more than one level of refinement");
  const unsigned int back =
      is_periodic ? peer->periodic_neighbor_face_no(face) : peer->neighbor_face_no(face);
  return {is_coarser ? Link::coarser : Link::equal, static_cast<char>(back), is_periodic,
          numbers[neighbour->active_cell_index()]};
}

void measure(Topology<2> &topology)
{
  QuadMesh &mesh = topology.mesh;
  double shortest = infinity;
  double thinnest = infinity;
  for (const QuadMesh::Cell &cell : mesh.cells) {
    double perimeter = 0.;
    for (int face = 0; face < 4; ++face) {
      const Vector2 edge = cell.shape.edge(face);
      const double length = norm(edge);
      perimeter += length;
      shortest = std::min(shortest, length);
      mesh.is_along_axes =
          mesh.is_along_axes && std::min(abs(edge[0]), abs(edge[1])) < 1e-6 * length;
    }
    thinnest = std::min(thinnest, 2. * cell.shape.volume() / perimeter);
    mesh.has_skew = mesh.has_skew || norm(cell.shape.skew()) > 0.;
  }
  const Communicator &ranks = topology.ranks;
  mesh.is_along_axes = !ranks.any(!mesh.is_along_axes);
  mesh.has_skew = ranks.any(mesh.has_skew);
  topology.shortest_edge = ranks.min(shortest);
  // The second bound is the smaller one only for sheared cells.
  topology.cfl_length = std::min(0.5 * topology.shortest_edge, ranks.min(thinnest));
}

void require_convex(const Quad &shape)
{
  for (int v = 0; v < 4; ++v)
    if (!(cross(shape.edge(2 + v / 2), shape.edge(v % 2)) > 0.))
      throw InputError(text("the cell with the corner (", shape.corners[v][0], ", ",
                            shape.corners[v][1], ") is not convex there"));
}
} // namespace

Renumbering order_quads(const dealii::DoFHandler<2> &dof_handler, Layout<2> &layout)
{
  std::vector<CellIterator> cells;
  std::vector<CellIterator> ghosts;
  layout.topology->ranks.together([&] {
    for (const auto &cell : dof_handler.cell_iterators_on_level(0))
      collect(cell, cells, ghosts);
  });
  for (const CellIterator &cell : cells)
    layout.volumes.push_back(shape_of(cell).volume());

  constexpr auto unset = dealii::numbers::invalid_dof_index;
  Renumbering numbers(dof_handler.n_locally_owned_dofs(), unset);
  CellDofs<2> dofs(dof_handler);
  for (const CellIterator &cell : cells) {
    const Quad shape = shape_of(cell);
    dofs.read(cell);
    for (int node = 0; node < dofs.n_nodes; ++node)
      if (dofs.is_owned(node) && numbers[dofs.local(node)] == unset) {
        const bool is_cell = node == centre_node;
        std::vector<Position<2>> &positions = is_cell ? layout.centres : layout.points;
        number_place(layout, (is_cell ? layout.n_points() : 0) + positions.size(), dofs, node,
                     numbers);
        positions.push_back({shape.node(node)[0], shape.node(node)[1]});
      }
  }
  return numbers;
}

void read_quads(const dealii::DoFHandler<2> &dof_handler, const Layout<2> &layout,
                Topology<2> &topology)
{
  std::vector<CellIterator> cells;
  std::vector<CellIterator> ghosts;
  for (const auto &cell : dof_handler.cell_iterators_on_level(0))
    collect(cell, cells, ghosts);
  cells.insert(cells.end(), ghosts.begin(), ghosts.end());
  std::vector<unsigned int> numbers(dof_handler.get_triangulation().n_active_cells());
  for (std::size_t k = 0; k < cells.size(); ++k)
    numbers[cells[k]->active_cell_index()] = k;

  QuadMesh &mesh = topology.mesh;
  CellDofs<2> dofs(dof_handler, layout);
  std::unordered_map<std::size_t, std::size_t> ghost_numbers;
  const auto point_at = [&](const int node) {
    if (dofs.is_owned(node))
      return dofs.local(node);
    const auto [entry, is_new] = ghost_numbers.emplace(dofs(node), mesh.ghost_points.size());
    if (is_new)
      mesh.ghost_points.push_back(topology.ownership.place(dofs(node)));
    return layout.n_points() + entry->second;
  };

  mesh.cells.reserve(cells.size());
  topology.ranks.together([&] {
    for (const CellIterator &cell : cells) {
      QuadMesh::Cell &entry = mesh.cells.emplace_back();
      dofs.read(cell);
      require_convex(entry.shape = shape_of(cell));
      entry.parent_corner = parent_corner_of(cell);
      for (int node = 0; node < centre_node; ++node)
        entry.points[node] = static_cast<int>(point_at(node));
      for (int face = 0; face < 4; ++face)
        if ((entry.links[face] = link_of(cell, face, numbers)).is_periodic)
          mesh.periodic_ids.push_back(cell->face(face)->boundary_id());
      if (!cell->is_locally_owned())
        mesh.ghost_cells.push_back(topology.ownership.place(dofs(centre_node)));
    }
  });
  measure(topology);
}
} // namespace ActiveFlux::internal
