#include <active_flux/operators/fractions.h>

#include <bitset>
#include <numeric>

namespace ActiveFlux::internal
{
namespace
{
/// A set of tracers, with one bit for each.
using Subset = std::bitset<max_components>;

/// For each subset, the most that its mass differs from that of the fluid in a cell of this rank.
/// The search leaves a subset as soon as that exceeds the tolerance.
template <int dim>
std::vector<double> find_defects(const GridStorage<dim> &grid, const Stage &stage,
                                 const int n_tracers, const double tolerance)
{
  std::vector<double> defects(std::size_t{1} << n_tracers, 0.);
  std::vector<std::size_t> candidates(defects.size() - 1);
  std::iota(candidates.begin(), candidates.end(), 1);
  for (const auto &range : grid.ranges)
    for (int i = 0; i < range.length && !range.are_points && !candidates.empty(); ++i) {
      const int cell = range.first + i;
      const auto fails = [&](const std::size_t subset) {
        double rest = stage.old_values(cell, 0);
        for (int t = 0; t < n_tracers; ++t)
          rest -= Subset(subset)[t] ? stage.old_tracers[t](cell, 0) : 0.;
        defects[subset] = std::max(defects[subset], std::abs(rest));
        return defects[subset] > tolerance;
      };
      candidates.erase(std::remove_if(candidates.begin(), candidates.end(), fails),
                       candidates.end());
    }
  return defects;
}
} // namespace

template <int dim>
std::vector<std::vector<int>> find_fractions(const GridStorage<dim> &grid, const Stage &stage,
                                             const int n_tracers)
{
  if (n_tracers < 2)
    return {};
  const double tolerance = tuning::fraction_tolerance * stage.highest[0];
  std::vector<double> defects = find_defects(grid, stage, n_tracers, tolerance);
  grid.ranks().max(defects.data(), defects.size());

  // The closest sum comes first. A tracer that is still zero joins it, since it may be flowing in.
  std::vector<std::size_t> subsets;
  for (std::size_t subset = defects.size() - 1; subset > 0; --subset)
    if (defects[subset] <= tolerance)
      subsets.push_back(subset);
  std::stable_sort(subsets.begin(), subsets.end(), [&](const std::size_t a, const std::size_t b) {
    return defects[a] < defects[b];
  });

  std::vector<std::vector<int>> groups;
  std::size_t taken = 0;
  for (const std::size_t subset : subsets)
    if ((subset & taken) == 0) {
      taken |= subset;
      std::vector<int> group;
      for (int t = 0; t < n_tracers; ++t)
        if (Subset(subset)[t])
          group.push_back(t);
      if (group.size() > 1)
        groups.push_back(group);
    }
  return groups;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<std::vector<int>> find_fractions(const GridStorage<dim> &, const Stage &,   \
                                                        int);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
