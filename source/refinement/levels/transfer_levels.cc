#include <active_flux/base/threads.h>
#include <active_flux/grids/blocks/box_storage.h>
#include <active_flux/numerics/subdivision.h>
#include <active_flux/refinement/levels/transfer_levels.h>

namespace ActiveFlux::internal
{
namespace
{
/// The reconstruction in a cell, at the nodes of its children.
template <int dim>
class Subdivided
{
public:
  Subdivided(const Array &values, const CellNodes<dim> &nodes) : values(values), nodes(nodes)
  {
    for (int c = 0; c < values.n_components; ++c) {
      const auto at = [&](const int node) { return Values<1>{values(nodes[node], c)}; };
      const double centre = centre_value<dim>(at, at(centre_node<dim>))[0];
      subdivide<dim>(
          [&](const int node) { return node == centre_node<dim> ? centre : at(node)[0]; },
          at_quarter<double>, subnodes[c].data());
    }
  }

  Family<dim> family() const
  {
    Family<dim> result = {values.read(nodes[centre_node<dim>])};
    result.volumes.fill(1.);
    for (int child = 0; child < n_kinds<dim>; ++child)
      for (int c = 0; c < values.n_components; ++c)
        result.children[child].push_back(simpson_mean<dim>(
            [&](const int node) { return Values<1>{subnodes[c][subnode<dim>(child, node)]}; })[0]);
    return result;
  }

  /// A value that is not allowed is drawn towards the straight line between the nodes around it. On
  /// a face, that is the same for both cells.
  Components point_value(const int number, const Sharing<dim> &sharing) const
  {
    Components q(values.n_components);
    for (int c = 0; c < values.n_components; ++c)
      q[c] = subnodes[c][number];
    if (sharing.is_allowed(q))
      return q;
    Components safe;
    for (int c = 0; c < values.n_components; ++c) {
      std::array<double, n_subnodes<dim>> straight;
      subdivide<dim>(
          [&](const int node) { return values(nodes[node], c); },
          [](const double near, const double middle, double) { return 0.5 * (near + middle); },
          straight.data());
      safe.push_back(straight[number]);
    }
    const double fraction = sharing.fraction(safe, q);
    return fraction > 0. ? towards(safe, q, fraction) : safe;
  }

private:
  const Array &values;
  const CellNodes<dim> &nodes;
  std::array<std::array<double, n_subnodes<dim>>, max_components> subnodes;
};

template <int dim>
void fill_children(const LevelGhosts<dim> &ghosts, const typename LevelGhosts<dim>::Parent &parent,
                   const Sharing<dim> &sharing, const Array &values)
{
  const Subdivided<dim> cell(values, parent.nodes);
  for (int t = parent.first_point; t < parent.first_cell; ++t)
    values.write(ghosts.targets[t].slot, cell.point_value(ghosts.targets[t].subnode, sharing));
  const auto averages = sharing.share(cell.family());
  for (int t = parent.first_cell; t < parent.end; ++t)
    values.write(ghosts.targets[t].slot, averages[child_with<dim>(ghosts.targets[t].subnode)]);
}

template <int dim>
void carry_maximum(BoxStorage<dim> &storage, const Layout<dim> &layout, std::vector<double> &column)
{
  const Array numbers = storage.allocate(GridStorage<dim>::Places::cells, 1);
  for (const auto &run : storage.cell_runs)
    std::copy_n(&column[run.first], run.length, &numbers(run.nodes[centre_node<dim>], 0));
  storage.share_cells(numbers);
  for (const auto &cell : storage.level_ghosts.refined)
    for (const int child : cell.children)
      numbers(cell.slot, 0) = std::max(numbers(cell.slot, 0), numbers(child, 0));

  column.clear();
  layout.topology->share.for_each_run(
      *layout.topology->box, [&](const Site<dim> &first, const int length, std::size_t) {
        if (first.kind == cell_kind<dim>)
          std::copy_n(&numbers(storage.rows.slot(first), 0), length, std::back_inserter(column));
      });
}
} // namespace

template <int dim>
void transfer_levels(const Layout<dim> &old_layout, const double *old_state,
                     const Sharing<dim> &sharing, const Layout<dim> &layout, double *state,
                     std::vector<std::vector<double>> &maxima)
{
  // The new leaves are ghosts of the old ones.
  BoxStorage<dim> storage(old_layout, own_places(layout).back());
  const Array values = storage.allocate(GridStorage<dim>::Places::all, layout.n_components);
  storage.load(old_state, values);
  storage.share(values);
  const LevelGhosts<dim> &ghosts = storage.level_ghosts;
  constexpr std::size_t per_task = 64;
  for_each_chunk(ghosts.parents.size(), per_task,
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t p = begin; p < end; ++p)
                     fill_children(ghosts, ghosts.parents[p], sharing, values);
                 });
  storage.store_on(layout, values, state);
  for (std::vector<double> &column : maxima)
    carry_maximum(storage, layout, column);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void transfer_levels(const Layout<dim> &, const double *, const Sharing<dim> &,         \
                                const Layout<dim> &, double *,                                     \
                                std::vector<std::vector<double>> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
