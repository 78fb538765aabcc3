#include <active_flux/diffusion/space.h>

namespace ActiveFlux::internal
{
template <int dim>
DiffusionSpace<dim>::DiffusionSpace(GridStorage<dim> &grid, const Boundaries<dim> &boundaries)
    : grid(grid), cells(grid, boundaries), slots(grid.layout.n_points() + grid.layout.n_cells())
{
  if (cells.skeleton)
    tables.emplace(grid, cells);
  else
    box.emplace(grid, cells);
  grid.for_each_own_run([&](const std::size_t place, const int slot, const int length) {
    std::iota(&slots[place], &slots[place] + length, slot);
  });
}

// Each term is split into two whole numbers, which have the same sum in any order.
template <int dim>
double DiffusionSpace<dim>::integral(const std::function<double(std::size_t)> &average) const
{
  constexpr double base = 0x1p28;
  std::vector<double> terms = grid.layout.volumes;
  double largest = 0.;
  for (std::size_t k = 0; k < terms.size(); ++k)
    largest = std::max(largest, std::abs(terms[k] *= average(k)));
  largest = grid.ranks().max(largest);
  if (!(largest > 0.))
    return 0.;
  std::array<double, 2> sums = {};
  for (const double term : terms) {
    const double scaled = term / largest * base, whole = std::rint(scaled);
    sums[0] += whole;
    sums[1] += std::rint((scaled - whole) * base);
  }
  grid.ranks().sum(sums.data(), sums.size());
  return (sums[0] + sums[1] / base) / base * largest;
}

template struct DiffusionSpace<1>;
template struct DiffusionSpace<2>;
template struct DiffusionSpace<3>;
} // namespace ActiveFlux::internal
