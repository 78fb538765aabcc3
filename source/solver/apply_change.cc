#include <active_flux/discretization/ghost_points.h>
#include <active_flux/solver/apply_change.h>

namespace ActiveFlux::internal
{
template <int dim>
std::vector<double> changed_state(SolverCore<dim> &core, std::vector<double> state,
                                  const typename Solver<dim>::Change &change)
{
  const Layout<dim> &layout = core.layout();
  const Topology<dim> &topology = *layout.topology;
  const ConservationLaw<dim> &law = *core.law;
  const int n = n_unknowns(law);

  const auto changed = [&](const std::size_t place, const Components &old) {
    Components q = old;
    change(to_point<dim>(position_of(layout, place)), q);
    if (q.size() != old.size())
      throw InputError(text("the function must leave the state its ", old.size(), " components"));
    std::copy(old.begin() + n, old.end(), q.begin() + n);
    return q;
  };
  std::vector<double> result = state;
  const auto set = [&](const std::size_t place, const Components &q) {
    if (!law.is_admissible(q))
      throw InputError("after the function, " +
                       describe_fault<dim>(law, law.to_primitive(q), position_of(layout, place)));
    layout.write(result.data(), layout.place(place), q);
  };

  // 1. The points.
  topology.ranks.together([&] {
    for (std::size_t p = 0; p < layout.n_points(); ++p)
      set(p, changed(p, layout.read(state.data(), layout.point(p))));
  });
  core.integrator().make_continuous(result.data());

  // 2. An average gets the mean of the changes at the nodes. At a jump, where the centre or that
  // result may not be admissible, the function acts on the average itself.
  GhostPoints<dim> before(layout), after(layout);
  before.fetch(state.data());
  after.fetch(result.data());
  CellNumbers<dim> numbers(core.mesh.dof_handler, topology);
  const auto change_cell = [&](const auto &cell) {
    numbers.read(cell);
    const std::size_t k = numbers.cell(), place = layout.n_points() + k;
    const Components average = layout.read(state.data(), layout.average(k));
    Components centre = average;
    for (int c = 0; c < layout.n_components; ++c)
      centre[c] = centre_value(
          topology, k, [&](int node) { return before(numbers[node], c); }, average[c]);

    if (law.is_admissible(centre)) {
      const Components new_centre = changed(place, centre);
      Components q = average;
      for (int c = 0; c < n; ++c)
        q[c] += average_of(topology, k, [&](const int node) {
          return node == centre_node<dim> ? new_centre[c] - centre[c]
                                          : after(numbers[node], c) - before(numbers[node], c);
        });
      if (law.is_admissible(q))
        return set(place, q);
    }
    set(place, changed(place, average));
  };
  topology.ranks.together([&] { for_each_own_cell(core.mesh.dof_handler, change_cell); });
  return result;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<double> changed_state(SolverCore<dim> &, std::vector<double>,               \
                                             const Solver<dim>::Change &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
