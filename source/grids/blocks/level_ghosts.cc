#include <active_flux/base/for_each_item.h>
#include <active_flux/grids/blocks/level_ghosts.h>
#include <active_flux/grids/tables/interleaved.h>
#include <active_flux/numerics/subdivision.h>

namespace ActiveFlux::internal
{
namespace
{
/// Ghosts are too scattered for the processor's own prefetcher, so loops ask for a later item.
template <class Item>
const Item &later(const Item &item, const std::vector<Item> &list)
{
  constexpr int ahead = 4;
  return list.data() + list.size() - &item > ahead ? (&item)[ahead] : item;
}

void prefetch_state(const Array &values, const int slot)
{
  for (int c = 0; c < values.n_components; ++c)
    prefetch(&values(slot, c));
}
} // namespace

template <int dim>
LevelGhosts<dim>::LevelGhosts(const Levels<dim> &levels, const int level, const Region<dim> &cells,
                              const Rows<dim> &rows)
{
  list_parents(levels, level, cells - levels.present_among(cells, level, cell_kind<dim>), rows);
  list_refined(level, levels.refined_among(cells, level, cell_kind<dim>), rows);
}

template <int dim>
void LevelGhosts<dim>::list_parents(const Levels<dim> &levels, const int level,
                                    const Region<dim> &cells, const Rows<dim> &rows)
{
  if (cells.empty())
    return;

  std::vector<char> is_unfilled(n_kinds<dim> * rows.plane);
  for (int kind = 0; kind < n_kinds<dim>; ++kind) {
    const Region<dim> places = cells.closure(kind);
    const Region<dim> unfilled = places - levels.present_among(places, level, kind);
    for (const auto &run : unfilled.runs())
      std::fill_n(&is_unfilled[rows.slot({level, kind, run.first()})], run.length(), 1);
  }

  const Region<dim> all_parents = cells.parents();
  const Region<dim> leaves = levels.present_among(all_parents, level - 1, cell_kind<dim>);
  all_parents.for_each([&](const Index<dim> &parent) {
    Parent entry = {rows.nodes_of(level - 1, parent), static_cast<int>(targets.size()), 0, 0,
                    leaves.contains(parent)};
    std::array<Target, n_kinds<dim>> children;
    int n_children = 0;
    for (int child = 0; child < n_kinds<dim>; ++child) {
      Index<dim> index;
      for (int d = 0; d < dim; ++d)
        index[d] = 2 * parent[d] + (extends(child, d) ? 1 : 0);
      if (!cells.contains(index))
        continue;
      const CellNodes<dim> nodes = rows.nodes_of(level, index);
      unroll<n_nodes<dim>>([&](const int node) {
        if (node == centre_node<dim>)
          children[n_children++] = {nodes[node], subnode<dim>(child, node)};
        else if (std::exchange(is_unfilled[nodes[node]], 0) != 0)
          targets.push_back({nodes[node], subnode<dim>(child, node)});
      });
    }
    entry.first_cell = static_cast<int>(targets.size());
    targets.insert(targets.end(), children.begin(), children.begin() + n_children);
    entry.end = static_cast<int>(targets.size());
    parents.push_back(entry);
  });
}

template <int dim>
void LevelGhosts<dim>::list_refined(const int level, const Region<dim> &cells,
                                    const Rows<dim> &rows)
{
  for (const auto &run : cells.runs()) {
    const Site<dim> first = {level, cell_kind<dim>, run.first()};
    const Site<dim> centre = first.finer();
    Refined entry = {rows.slot(first), rows.slot(centre), {}};
    for (int child = 0; child < n_kinds<dim>; ++child) {
      Site<dim> site = centre;
      for (int d = 0; d < dim; ++d)
        site = site.along(d, extends(child, d) ? 1 : -1);
      entry.children[child] = child % 2 == 0 ? rows.slot(site) : entry.children[child - 1] + 1;
    }
    for (int i = 0; i < run.length(); ++i, ++entry.slot, entry.centre += 2) {
      refined.push_back(entry);
      for (int &slot : entry.children)
        slot += 2;
    }
  }
}

template <int dim>
void LevelGhosts<dim>::copy_parents(const Array &values) const
{
  constexpr std::size_t per_task = 1024;
  for_each_item(parents, per_task, [this, values](const Parent &parent) {
    const Parent &next = later(parent, parents);
    prefetch_state(values, next.nodes[centre_node<dim>]);
    prefetch_state(values, targets[next.first_cell].slot);
    prefetch_state(values, targets[next.end - 1].slot);
    const int source = parent.nodes[centre_node<dim>];
    for (int t = parent.first_cell; t < parent.end; ++t)
      for (int c = 0; c < values.n_components; ++c)
        values(targets[t].slot, c) = values(source, c);
  });
}

template <int dim>
void LevelGhosts<dim>::average_children(const Array &values) const
{
  constexpr std::size_t per_task = 1024;
  for_each_item(refined, per_task, [this, values](const Refined &cell) {
    for (int child = 0; child < n_kinds<dim>; child += 2)
      prefetch_state(values, later(cell, refined).children[child]);
    for (int c = 0; c < values.n_components; ++c)
      values(cell.slot, c) = mean_of(values, cell.children, c);
  });
}

template <int dim>
void LevelGhosts<dim>::fill_nodes(const Array &values, const Array &centres) const
{
  constexpr std::size_t per_task = 128;
  for_each_item(refined, 8 * per_task, [values, centres](const Refined &cell) {
    for (int c = 0; c < values.n_components; ++c)
      centres(cell.slot, c) = values(cell.centre, c);
  });

  // The lanes of a pack take the components.
  for_each_item(parents, per_task, [this, values, centres](const Parent &parent) {
    const auto array_of_node = [&](const int node) -> const Array & {
      return node == centre_node<dim> ? centres : values;
    };
    const auto array_of_target = [&](const Parent &owner, const int t) -> const Array & {
      return t < owner.first_cell ? values : centres;
    };
    const Parent &next = later(parent, parents);
    for (int t = next.first_point; t < next.end; ++t)
      prefetch_state(array_of_target(next, t), targets[t].slot);
    unroll<n_nodes<dim>>([&](const int node) {
      if (node_offset(node, 0) <= 0)
        prefetch_state(array_of_node(node), next.nodes[node]);
    });
    for (int first = 0; first < values.n_components; first += n_lanes<Pack>) {
      const int n = std::min(n_lanes<Pack>, values.n_components - first);
      const auto value = [&](const int node) {
        const Array &array = array_of_node(node);
        const double *const entry = &array(parent.nodes[node], first);
        return gather<Pack>(
            [&](const int lane) { return lane < n ? entry[lane * array.component_stride] : 0.; });
      };
      std::array<Pack, n_subnodes<dim>> subnodes;
      subdivide<dim>(value, at_quarter<Pack>, subnodes.data());
      for (int t = parent.first_point; t < parent.end; ++t) {
        const Array &array = array_of_target(parent, t);
        const auto numbers = lanes(subnodes[targets[t].subnode]);
        for (int lane = 0; lane < n; ++lane)
          array(targets[t].slot, first + lane) = numbers[lane];
      }
    }
  });
}

template class LevelGhosts<1>;
template class LevelGhosts<2>;
template class LevelGhosts<3>;
} // namespace ActiveFlux::internal
