#pragma once

#include <active_flux/base/for_each_item.h>
#include <active_flux/numerics/admissible_set.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// Gives the ghosts in coarser cells the slopes that the `old_values` have there. With the plain
/// average of the coarse cell, the limiters would make errors of first order, and these would keep
/// them switched on. But only that average guarantees admissibility, so a steep slope is left out.
template <class Law>
void tilt_coarse_ghosts(const AdmissibleSet<Law> &set, const GridStorage<Law::dimension> &storage,
                        const Array &values, const Array &old_values)
{
  if constexpr (Law::dimension > 1 && Law::n_given_fields == 0) {
    using State = Values<Law::n_components>;
    constexpr std::size_t ghosts_per_task = 1024;
    for_each_item(storage.coarse_ghosts, ghosts_per_task, [=](const auto &ghost) {
      const auto read = [](const Array &array, const int slot) {
        return State::from([&](const int c) { return array(slot, c); });
      };
      State change = State::zero();
      unroll<Law::dimension>([&](const int d) {
        change += 0.25 * (read(old_values, ghost.near[d]) - read(old_values, ghost.far[d]));
      });
      const State average = read(values, ghost.parent);
      const State stretched = tuning::ghost_slope_margin * change;
      // Beside a vacuum, the slope of the momentum can belong to far more fluid than the cell has.
      const bool is_calm =
          State::size == 1 || max_speed(set.law, average + change) <= speed_cap(set.law, average);
      if (set.contains(average + stretched) && set.contains(average - stretched) && is_calm)
        unroll<Law::n_components>(
            [&](const int c) { values(ghost.slot, c) = average[c] + change[c]; });
    });
  }
}
} // namespace ActiveFlux::internal
