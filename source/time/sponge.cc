#include <active_flux/discretization/sample.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/time/sponge.h>

#include <numeric>
#include <set>

namespace ActiveFlux::internal
{
namespace
{
/// The state of the far-field side with the lowest id, or without such a side the common one.
template <int dim>
TimeField<dim> far_field_of(const Boundaries<dim> &boundaries, const GridStorage<dim> &grid)
{
  double id = infinity;
  for (const auto &side : grid.boundary.sides)
    if (side.kind == BoundaryKind::far_field)
      id = std::min<double>(id, side.id);
  id = grid.ranks().min(id);
  if (boundaries.prescribed_state_on && (id < infinity || !boundaries.prescribed_state))
    return boundaries.prescribed_state_on(id < infinity ? static_cast<unsigned int>(id) : 0);
  if (!boundaries.prescribed_state)
    throw InputError("there is a sponge, but no far-field state for it", "Boundary/Sponge");
  return boundaries.prescribed_state;
}
} // namespace

template <int dim>
Sponge<dim>::Sponge(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
                    GridStorage<dim> &grid)
    : law(law), grid(grid), far_field(far_field_of(boundaries, grid)),
      is_steady(boundaries.is_steady)
{
  const std::vector<double> rates = find_rates(boundaries.sponge);
  std::vector<int> slots(rates.size());
  grid.for_each_own_run([&](const std::size_t first, const int slot, const int length) {
    std::iota(&slots[first], &slots[first] + length, slot);
  });
  // The two ends of a periodic direction may share a slot.
  std::set<int> taken;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    is_inside.push_back(rates[i] > 0.);
    if (rates[i] > 0. && taken.insert(slots[i]).second)
      nodes.push_back({i, slots[i], rates[i]});
  }
}

template <int dim>
std::vector<double>
Sponge<dim>::find_rates(const std::function<double(const Position<dim> &)> &rate) const
{
  const Layout<dim> &layout = grid.layout;
  std::vector<double> rates(layout.n_points() + layout.n_cells());
  std::vector<double> state(layout.n_dofs());
  grid.ranks().together([&] {
    for (std::size_t i = 0; i < rates.size(); ++i) {
      const Position<dim> x = position_of(layout, i);
      const double value = state[layout.place(i)[0]] = rate(x);
      if (!(value >= 0. && value < infinity))
        throw InputError(
            text("the rate must be finite and not negative, but is ", value, " at ", describe(x)),
            "Boundary/Sponge");
    }
  });
  grid.equalise_copies(state.data());
  for (std::size_t i = 0; i < rates.size(); ++i)
    rates[i] = state[layout.place(i)[0]];
  return rates;
}

template <int dim>
void Sponge<dim>::look_at(const double time)
{
  if (has_targets && is_steady)
    return;
  const Layout<dim> &layout = grid.layout;
  Sampling sampling = sampling_for(law);
  sampling.places = is_inside;
  std::vector<double> state(layout.n_dofs());
  const auto at = [&](const Position<dim> &x) {
    const Components q = far_field(x, time);
    if (static_cast<int>(q.size()) == law.n_components() && !law.is_admissible(q))
      throw RunError(text("at t = ", time, ", in the far-field state of the sponge, ",
                          describe_fault<dim>(law, law.to_primitive(q), x)));
    return q;
  };
  sample_physical<dim>(layout, at, state.data(), {}, sampling);
  grid.equalise_copies(state.data());
  targets.clear();
  for (const Node &node : nodes)
    for (const double entry : layout.read(state.data(), layout.place(node.place)))
      targets.push_back(entry);
  has_targets = true;
}

template <int dim>
Components Sponge<dim>::relax(const SplitArray &values, const double dt)
{
  const Layout<dim> &layout = grid.layout;
  const int n = law.n_components();
  const int n_relaxed = n_unknowns(law);
  const Array all_targets = {targets.data(), n, 1, n};
  Components lost(n, 0.);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const auto [place, slot, rate] = nodes[i];
    Components target = all_targets.read(i);
    // An adaptation may have shifted the bed or the potential of a cell.
    if (n_relaxed < n)
      target = law.carried(target, fields_in(law, target), fields_in(law, values.read(slot)));
    const double fraction = -std::expm1(-rate * dt);
    const double volume =
        place < layout.n_points() ? 0. : layout.volumes[place - layout.n_points()];
    for (int c = 0; c < n_relaxed; ++c) {
      const double loss = fraction * (values(slot, c) - target[c]);
      values(slot, c) -= loss;
      lost[c] += volume * loss;
    }
  }
  return lost;
}

template class Sponge<1>;
template class Sponge<2>;
template class Sponge<3>;
} // namespace ActiveFlux::internal
