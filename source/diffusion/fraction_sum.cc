#include <active_flux/diffusion/fraction_sum.h>

#include <unordered_set>

namespace ActiveFlux::internal
{
template <int dim>
std::vector<double> restore_sum(const DiffusionSpace<dim> &space, const Array &fluid,
                                const std::vector<Fraction> &fractions)
{
  const std::size_t n = fractions.size(), n_points = space.grid.layout.n_points();
  // What a fraction can gain for the sign 1, or lose for -1.
  const auto room = [&](const Fraction &fraction, const int slot, const double sign) {
    const double bound =
        sign > 0. ? std::min(fraction.bounds.upper, 1.) : std::max(fraction.bounds.lower, 0.);
    return std::max(sign * (fluid(slot, 0) * bound - fraction.masses(slot, 0)), 0.);
  };

  std::unordered_set<int> visited;
  // The fractions share what the sum lacks in proportion to their room.
  std::vector<std::vector<double>> gains(n, std::vector<double>(space.grid.layout.n_cells()));
  for (std::size_t i = 0; i < space.slots.size(); ++i) {
    const int slot = space.slots[i];
    if (!visited.insert(slot).second) // Periodic copies may share a slot.
      continue;
    double lack = fluid(slot, 0), all_room = 0.;
    for (const Fraction &fraction : fractions)
      lack -= fraction.masses(slot, 0);
    for (const Fraction &fraction : fractions)
      all_room += room(fraction, slot, sign_of(lack));
    for (std::size_t f = 0; f < n && all_room > 0.; ++f) {
      const double gain =
          lack * (room(fractions[f], slot, sign_of(lack)) / std::max(all_room, std::abs(lack)));
      fractions[f].masses(slot, 0) += gain;
      if (i >= n_points)
        gains[f][i - n_points] = gain;
    }
  }

  // Those that have gained in all then give that to those that have lost, where they are mixed.
  std::vector<double> surplus(n);
  for (std::size_t f = 0; f < n; ++f)
    surplus[f] = space.integral([&](const std::size_t k) { return gains[f][k]; });
  for (std::size_t from = 0; from < n; ++from)
    for (std::size_t to = 0; to < n; ++to) {
      if (!(surplus[from] > 0. && surplus[to] < 0.))
        continue;
      const auto movable = [&](const std::size_t k) {
        const int slot = space.cell_slot(k);
        return std::min(room(fractions[from], slot, -1.), room(fractions[to], slot, 1.));
      };
      const double most = space.integral(movable);
      const double moved = std::min({surplus[from], -surplus[to], most});
      for (std::size_t k = 0; k < gains[0].size() && moved > 0.; ++k) {
        const double mass = moved / most * movable(k);
        fractions[from].masses(space.cell_slot(k), 0) -= mass;
        fractions[to].masses(space.cell_slot(k), 0) += mass;
      }
      surplus[from] -= moved;
      surplus[to] += moved;
    }
  for (const Fraction &fraction : fractions)
    space.grid.share(fraction.masses);
  return surplus;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<double> restore_sum(const DiffusionSpace<dim> &, const Array &,             \
                                           const std::vector<Fraction> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
