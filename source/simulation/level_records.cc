#include <active_flux/grids/blocks/box_storage.h>
#include <active_flux/simulation/level_records.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
Index<dim> coarse_extent(const Box<dim> &box, const int halvings)
{
  Index<dim> extent = box.extent(cell_kind<dim>);
  for (int &n : extent)
    n >>= halvings;
  return extent;
}

/// The index of a cell on its level, if the box has it.
template <int dim>
std::optional<Index<dim>> index_with(const CellKey &key, const Index<dim> &coarse_extent)
{
  constexpr int bits = CellKey::bits_per_level<dim>;
  if (key.coarse_cell >= product(coarse_extent) || key.path >> bits * key.level != 0)
    return std::nullopt;
  Index<dim> index;
  for (std::uint32_t d = 0, rest = key.coarse_cell; d < dim; rest /= coarse_extent[d++]) {
    index[d] = static_cast<int>(rest % coarse_extent[d]);
    for (std::uint32_t below = key.level; below-- > 0;)
      index[d] = 2 * index[d] + static_cast<int>((key.path >> (bits * below + d)) & 1);
  }
  return index;
}
} // namespace

template <int dim>
std::vector<CellKey> keys_of_leaves(const Layout<dim> &layout, const int halvings)
{
  const Box<dim> &box = *layout.topology->box;
  const Index<dim> extent = coarse_extent(box, halvings);
  std::vector<CellKey> keys;
  keys.reserve(layout.n_cells());
  layout.topology->share.for_each(box, [&](Site<dim> site) {
    if (site.kind != cell_kind<dim>)
      return;
    CellKey &key =
        keys.emplace_back(CellKey{0, static_cast<std::uint32_t>(halvings + site.level), 0});
    for (std::uint32_t below = 0; below < key.level; ++below)
      for (int d = 0; d < dim; site.index[d++] /= 2)
        key.path |= static_cast<std::uint64_t>(site.index[d] % 2)
                    << (CellKey::bits_per_level<dim> * below + d);
    key.coarse_cell = flatten(site.index, extent);
  });
  return keys;
}

template <int dim>
std::shared_ptr<const Levels<dim>> recorded_levels(const Layout<dim> &layout, const int halvings,
                                                   const RecordStore &records)
{
  const Topology<dim> &topology = *layout.topology;
  const Index<dim> extent = coarse_extent(*topology.box, halvings);
  std::vector<std::vector<typename Region<dim>::Run>> leaves(topology.levels->size());
  topology.ranks.together([&] {
    for (const CellKey &key : records.keys())
      if (const auto index = index_with<dim>(key, extent))
        leaves.at(key.level - halvings).push_back(Region<dim>::run_from(*index, 1));
      else
        throw another_mesh();
  });

  Regions<dim> refined(leaves.size());
  for (std::size_t level = leaves.size() - 1; level > 0; --level)
    refined[level - 1] =
        (Region<dim>(std::move(leaves[level])) | refined[level]).parents().united(topology.ranks);
  refined.pop_back();
  auto levels = std::make_shared<Levels<dim>>(topology.levels->extent(0), topology.levels->periodic,
                                              std::move(refined), topology.ranks.size);
  if (!levels->is_nested() || levels->n_leaves() != records.n_cells())
    throw another_mesh();
  return levels;
}

template <int dim>
void read_leaves(const Layout<dim> &layout, const int halvings, const RecordStore &records,
                 double *state)
{
  BoxStorage<dim> storage(layout);
  const Array values = storage.allocate(GridStorage<dim>::Places::all, layout.n_components);
  records.fetch(keys_of_leaves(layout, halvings),
                [&](const std::size_t k, const CellRecord record) {
                  const auto slots = storage.slots_of_cell(k);
                  const double *number = record.row + CellRecord::first_value;
                  for (const int node : CellRecord::nodes<dim>())
                    for (int c = 0; c < layout.n_components; ++c)
                      values(slots[node], c) = *number++;
                });
  storage.store(values, state);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<CellKey> keys_of_leaves(const Layout<dim> &, int);                          \
  template std::shared_ptr<const Levels<(dim)>> recorded_levels(const Layout<dim> &, int,          \
                                                                const RecordStore &);              \
  template void read_leaves(const Layout<dim> &, int, const RecordStore &, double *);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
