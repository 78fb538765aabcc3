#include <active_flux/base/threads.h>
#include <active_flux/time/sink.h>

#include <numeric>

namespace ActiveFlux::internal
{
namespace
{
/// Those of the places of the layout. The two ends of a periodic direction may share a slot, and
/// then have the same position here.
template <int dim>
std::vector<Position<dim>> shared_positions(GridStorage<dim> &grid)
{
  const Layout<dim> &layout = grid.layout;
  std::vector<Position<dim>> positions(layout.n_points() + layout.n_cells());
  std::vector<double> state(layout.n_dofs());
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const Position<dim> x = position_of(layout, i);
    for (int d = 0; d < dim; ++d)
      state[layout.place(i)[d]] = x[d];
  }
  grid.equalise_copies(state.data());
  for (std::size_t i = 0; i < positions.size(); ++i)
    for (int d = 0; d < dim; ++d)
      positions[i][d] = state[layout.place(i)[d]];
  return positions;
}
} // namespace

template <int dim>
Sink<dim>::Sink(const LocalFormula<dim> &rate, Workspace<dim> &work)
    : rate(rate), work(work), is_fixed(!rate.formula.uses(0) && !rate.formula.uses(dim + 1))
{
  GridStorage<dim> &grid = *work.grid;
  const Layout<dim> &layout = grid.layout;
  std::vector<int> slots(layout.n_points() + layout.n_cells());
  grid.for_each_own_run([&](const std::size_t first, const int slot, const int length) {
    std::iota(&slots[first], &slots[first] + length, slot);
  });
  const std::vector<Position<dim>> places = shared_positions(grid);
  std::vector<bool> is_taken(grid.n_point_slots + 1);
  grid.ranks().together([&] {
    for (std::size_t i = 0; i < slots.size(); ++i) {
      if (i < layout.n_points()) {
        if (is_taken[slots[i]])
          continue;
        is_taken[slots[i]] = true;
      }
      const double value = is_fixed ? rate(0., places[i], 0.) : 0.;
      if (value > 0. || !is_fixed)
        nodes.push_back({i, slots[i], value});
      if (!is_fixed)
        positions.push_back(places[i]);
    }
  });
}

template <int dim>
Components Sink<dim>::drain(const Stage &stage, const double time) const
{
  const Layout<dim> &layout = work.grid->layout;
  SplitArray values = stage.new_values;
  for (int t = 0; t < work.equation.n_tracers; ++t)
    values.append(stage.new_tracers[t], 1);

  const auto drain_node = [&](const Node &node, Components &gains) {
    const double density = values(node.slot, 0), old = stage.old_values(node.slot, 0);
    const double loss = stage.length * (is_fixed ? node.rate
                                                 : rate(time, positions[&node - nodes.data()],
                                                        old > 0. ? old : density));
    const double kept = loss < density ? (density - loss) / density : 0.;
    // The accurate methods do not keep the stages positive, and take the tracers anew without this.
    if (kept == 0. || work.tracers)
      set_flag(work.is_rough);
    const double volume =
        node.place < layout.n_points() ? 0. : layout.volumes[node.place - layout.n_points()];
    for (int c = 0; c < values.n_components; ++c) {
      const double before = values(node.slot, c);
      values(node.slot, c) = kept > 0. ? kept * before : 0.;
      gains[c] += volume * (values(node.slot, c) - before);
    }
  };

  // The parts are the same for any number of threads.
  constexpr std::size_t nodes_per_part = 4096;
  std::vector<Components> parts(nodes.size() / nodes_per_part + 1, Components(values.n_components));
  const auto drain_all = [&] {
    for_each_chunk(parts.size(), 1, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t i = begin * nodes_per_part; i < std::min(end * nodes_per_part, nodes.size());
           ++i)
        if (values(nodes[i].slot, 0) > 0.)
          drain_node(nodes[i], parts[i / nodes_per_part]);
    });
  };
  is_fixed ? drain_all() : work.grid->ranks().together(drain_all);
  Components gains;
  for (const Components &part : parts)
    add(gains, 1., part);
  return gains;
}

template class Sink<1>;
template class Sink<2>;
template class Sink<3>;
} // namespace ActiveFlux::internal
