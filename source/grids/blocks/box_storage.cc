#include <active_flux/grids/blocks/box_storage.h>

namespace ActiveFlux::internal
{

template <int dim>
BoxStorage<dim>::BoxStorage(const Layout<dim> &layout, std::shared_ptr<const Levels<dim>> levels)
    : Base(layout), box(*layout.topology->box), levels(std::move(levels)), own(own_places(layout))
{}

template <int dim>
void BoxStorage<dim>::hold(const Regions<dim> &cells, const Regions<dim> &more, const int halo)
{
  // A cell that is no leaf needs the leaves that it overlaps, and the cells on the way to them.
  Regions<dim> all;
  for (int level = 0; level < levels->size(); ++level)
    all.push_back(levels->inside(cells[level], level));
  for (int level = 0; level + 1 < levels->size(); ++level)
    all[level + 1] =
        all[level + 1] | levels->refined_among(all[level], level, cell_kind<dim>).children();
  for (int level = levels->size() - 1; level > 0; --level)
    all[level - 1] =
        all[level - 1] |
        (all[level] - levels->present_among(all[level], level, cell_kind<dim>)).parents();

  Regions<dim> indices;
  for (int level = 0; level < levels->size(); ++level)
    indices.push_back(all[level].closure(0) | more[level]);
  this->ranks().together([&] { rows = {std::move(indices), halo}; });
  this->n_point_slots = cell_kind<dim> * rows.plane;
  list_own_places();
  list_ghosts(all);
  for (int level = 0; level < levels->size(); ++level)
    level_ghosts.emplace_back(*levels, level, all[level], rows);
}

template <int dim>
void BoxStorage<dim>::list_own_places()
{
  const Topology<dim> &topology = *this->layout.topology;
  const double finest = topology.shortest_edge / box.shortest_edge();
  topology.share.for_each_run(
      box, [&](const Site<dim> &first, const int length, const std::size_t place) {
        const bool are_points = first.kind != cell_kind<dim>;
        const int slot = rows.slot(first);
        (are_points ? this->own_points : this->own_cells).push_back({slot, length, place});
        this->cover(slot, length, are_points, finest * (1 << first.level));
        if (!are_points)
          cell_runs.push_back(
              {place - this->layout.n_points(), length, rows.nodes_of(first.level, first.index)});
      });
}

// A periodic copy of a point is updated and stored, and yet read from its original.
template <int dim>
void BoxStorage<dim>::list_ghosts(const Regions<dim> &cells)
{
  std::vector<std::pair<Site<dim>, int>> points;
  std::vector<std::pair<Site<dim>, int>> leaves;
  for (int level = 0; level < levels->size(); ++level)
    for (int kind = 0; kind < n_kinds<dim>; ++kind) {
      Region<dim> ghosts = cells[level].closure(kind) - own[kind][level];
      ghosts = levels->present_among(ghosts, level, kind);
      if (kind == cell_kind<dim>)
        ghosts = ghosts - levels->refined_among(ghosts, level, kind);
      for (int d = 0; d < dim; ++d)
        if (levels->periodic[d] && !extends(kind, d))
          for (const int seam : {0, box.n_cells(d, level)})
            ghosts = ghosts | own[kind][level].clipped(d, seam, seam + 1);
      for (const auto &run : ghosts.runs()) {
        Site<dim> site = {level, kind, run.first()};
        for (int slot = rows.slot(site), end = slot + run.length(); slot < end; ++site.index[0])
          (kind == cell_kind<dim> ? leaves : points).emplace_back(site, slot++);
      }
    }
  this->point_halo = connect_originals(points);
  this->cell_halo = connect_originals(leaves);
}

template <int dim>
auto BoxStorage<dim>::connect_originals(const std::vector<std::pair<Site<dim>, int>> &ghosts) const
    -> typename Base::Halo
{
  const Topology<dim> &topology = *this->layout.topology;
  const auto is_own = [&](const Site<dim> &site) {
    return own[site.kind][site.level].contains(site.index);
  };
  typename Base::Halo halo;
  std::vector<RemotePlace> remote;
  for (const auto &[site, slot] : ghosts) {
    // Most originals are vertices of the next level, and this finds them sooner.
    typename Levels<dim>::Original original = {site.finer(), {}};
    if (site.level + 1 == levels->size() || levels->is_on_seam(site) || !is_own(original.site)) {
      original = levels->original_of(site);
      if (!is_own(original.site)) {
        remote.push_back(
            {box.number(original.site), levels->owner(original.site.level, original.leaf), slot});
        continue;
      }
    }
    if (const int source = rows.slot(original.site); source != slot)
      this->extend(halo.copies, slot, source);
  }
  if (topology.ranks.size > 1)
    halo.exchange = this->connect(find_remote(topology, std::move(remote)), [&](std::size_t place) {
      return rows.slot(site_of(this->layout, place));
    });
  return halo;
}

template <int dim>
Array BoxStorage<dim>::allocate(const typename Base::Places places, const int n_components)
{
  using Places = typename Base::Places;
  const std::ptrdiff_t first_kind = places == Places::all     ? 0
                                    : places == Places::faces ? face_kind<dim>(dim - 1)
                                                              : cell_kind<dim>;
  const std::ptrdiff_t end_kind = places == Places::faces ? cell_kind<dim> : n_kinds<dim>;
  const std::ptrdiff_t stride = (end_kind - first_kind) * rows.plane;
  const Buffer &buffer = this->buffers.emplace_back(n_components * stride);
  return Array{buffer.data(), 1, stride, n_components}.from(-first_kind * rows.plane);
}

template <int dim>
Array BoxStorage<dim>::allocate_centres(const Array &values)
{
  return allocate(Base::Places::cells, values.n_components);
}

template <int dim>
auto BoxStorage<dim>::slots_of_cell(const std::size_t cell) const -> typename Base::CellSlots
{
  const CellRun &run =
      *std::partition_point(cell_runs.begin(), cell_runs.end(),
                            [&](const CellRun &r) { return r.first + r.length <= cell; });
  const CellNodes<dim> nodes = run.nodes.after(static_cast<int>(cell - run.first));
  typename Base::CellSlots slots;
  unroll<n_nodes<dim>>([&](const int node) { slots[node] = nodes[node]; });
  return slots;
}

template <int dim>
void BoxStorage<dim>::share_cells(const Array &values) const
{
  this->cell_halo.fill(values);
  for (const LevelGhosts<dim> &ghosts : level_ghosts)
    ghosts.copy_parents(values);
  for (auto ghosts = level_ghosts.rbegin(); ghosts != level_ghosts.rend(); ++ghosts)
    ghosts->average_children(values);
}

template <int dim>
void BoxStorage<dim>::share_centres(const Array &values, const Array &their_centres) const
{
  this->cell_halo.fill(their_centres);
  for (const LevelGhosts<dim> &ghosts : level_ghosts)
    ghosts.fill_nodes(values, their_centres);
}

template class BoxStorage<1>;
template class BoxStorage<2>;
template class BoxStorage<3>;
} // namespace ActiveFlux::internal
