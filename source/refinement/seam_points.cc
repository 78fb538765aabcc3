#include <active_flux/refinement/seam_points.h>

namespace ActiveFlux::internal
{
template <int dim>
SeamPoints<dim>::SeamPoints(const dealii::DoFHandler<dim> &dof_handler,
                            const Topology<dim> &topology)
    : ranks(topology.ranks),
      exists(dim > 1 && !dof_handler.get_triangulation().get_periodic_face_map().empty())
{
  if (!exists)
    return;

  // A copy is named by its cell and its node there.
  CellNumbers<dim> numbers(dof_handler, topology);
  Communicator::Messages names;
  for_each_own_cell(dof_handler, [&](const auto &cell) {
    for (int side = 0; side < 2 * dim; ++side) {
      if (!cell->at_boundary(side) || !cell->has_periodic_neighbor(side))
        continue;
      const auto other = cell->periodic_neighbor(side);
      if (!other->is_active() || other->is_artificial() || other->level() + 1 < cell->level())
        continue;
      numbers.read(cell);
      const int rank = ranks.size > 1 ? static_cast<int>(other->subdomain_id()) : 0;
      const int back = static_cast<int>(cell->periodic_neighbor_face_no(side));
      const auto link = [&](const int own, const int theirs) {
        originals[rank].push_back(numbers[side_node(side, own)]);
        for (const unsigned int word : other->id().template to_binary<dim>())
          names[rank].push_back(word);
        names[rank].push_back(side_node(back, theirs));
      };
      const int corner = vertex_node(parent_corner_of(cell));
      for (int j = 0; j < n_nodes<dim - 1>; ++j)
        if (other->level() == cell->level())
          link(j, j);
        else if (side_node(side, j) == corner)
          for (int v = 0; v < 1 << (dim - 1); ++v)
            link(vertex_node(v), (vertex_node(v) + j) / 2);
    }
  });

  dealii::CellId::binary_type id;
  for (const auto &[rank, list] : ranks.exchange(std::move(names)))
    for (auto name = list.begin(); name != list.end(); name += id.size() + 1) {
      std::transform(name, name + id.size(), id.begin(),
                     [](const double word) { return static_cast<unsigned int>(word); });
      numbers.read(with_dofs(
          dof_handler.get_triangulation().create_cell_iterator(dealii::CellId(id)), dof_handler));
      copies[rank].push_back(numbers[static_cast<int>(name[id.size()])]);
    }
}

template <int dim>
void SeamPoints<dim>::complete(PointCollector<dim> &collector, const int n) const
{
  // In 3D, an edge may lie on two seams.
  for (int round = 0; exists && round < dim - 1; ++round) {
    Communicator::Messages values;
    for (const auto &[rank, points] : originals)
      for (const std::size_t point : points)
        for (int c = 0; c < n; ++c)
          values[rank].push_back(collector(point, c));
    values = ranks.exchange(std::move(values));

    std::vector<std::pair<std::size_t, const double *>> offers;
    for (const auto &[rank, points] : copies)
      for (std::size_t i = 0; i < points.size(); ++i)
        if (collector(points[i], 0) == -HUGE_VAL)
          offers.emplace_back(points[i], &values[rank][n * i]);
    for (const auto &[point, offered] : offers)
      collector.offer(point, offered);
    collector.share();
  }
}

template class SeamPoints<1>;
template class SeamPoints<2>;
template class SeamPoints<3>;
} // namespace ActiveFlux::internal
