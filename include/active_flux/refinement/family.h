#pragma once

#include <active_flux/base/components.h>

#include <numeric>

namespace ActiveFlux::internal
{
/// A cell that has been refined.
template <int dim>
struct Family
{
  using Children = std::array<Components, 1 << dim>;

  Components average = {};
  Children children = {}; ///< The averages of the reconstruction.
  std::array<double, 1 << dim> volumes = {};

  Children fields = {}; ///< The true averages of the stored fields in the children.

  /// Calls a function with the state at each point of the cell.
  std::function<void(const std::function<void(const Components &)> &)> for_each_point = {};

  /// Shifts one state for each child alike, so that their mean is `mean`.
  void recentre(Children &states, const Components &mean) const
  {
    Components sum;
    for (std::size_t i = 0; i < states.size(); ++i)
      add(sum, volumes[i], states[i]);
    for (Components &q : states) {
      add(q, -1. / std::accumulate(volumes.begin(), volumes.end(), 0.), sum);
      add(q, 1., mean);
    }
  }
};
} // namespace ActiveFlux::internal
