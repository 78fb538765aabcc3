#pragma once

#include <active_flux/equations/equation.h>

namespace ActiveFlux::internal
{
/// The largest speed of a wave of the state `q` in any direction: that of the flow plus that of
/// the waves relative to it.
template <class Law, class State>
auto max_speed(const Law &law, const State &q)
{
  using Number = typename State::value_type;
  using Vector = Values<Law::dimension, Number>;
  if constexpr (Law::dimension == 1) {
    return max_speed(law, q, Vector::unit(0));
  } else {
    Vector drift;
    Number spread(0.);
    for (int d = 0; d < Law::dimension; ++d) {
      const State speeds = law.waves(law.to_primitive(q), Vector::unit(d)).speeds;
      drift[d] = 0.5 * (speeds[0] + speeds[State::size - 1]);
      spread = max(spread, speeds[State::size - 1] - drift[d]);
    }
    return sqrt(dot(drift, drift)) + spread;
  }
}
} // namespace ActiveFlux::internal
