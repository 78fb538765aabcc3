#pragma once

#include <active_flux/base/values.h>
#include <active_flux/physics/scalar/tuning.h>

namespace ActiveFlux::internal
{
/// Whether the speed of a scalar law both rises and falls between the given values.
template <class Law, class State, std::size_t n, class Direction>
auto has_inflection(const Law &law, const std::array<State, n> &values, const Direction &normal)
{
  using Number = typename State::value_type;
  Number lower = values[0][0];
  Number upper = lower;
  for (const State &q : values) {
    lower = min(lower, q[0]);
    upper = max(upper, q[0]);
  }
  constexpr int n_parts = tuning::inflection_samples;
  Mask<Number> rises(false);
  Mask<Number> falls(false);
  Number last = law.waves(State{lower}, normal).speeds[0];
  for (int i = 1; i <= n_parts; ++i) {
    const Number speed =
        law.waves(State{lower + (upper - lower) * (i * 1. / n_parts)}, normal).speeds[0];
    rises = rises || speed > last;
    falls = falls || speed < last;
    last = speed;
  }
  return rises && falls;
}
} // namespace ActiveFlux::internal
