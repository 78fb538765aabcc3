#pragma once

#include <active_flux/equations/equation.h>
#include <active_flux/numerics/tuning.h>

namespace ActiveFlux::internal
{
/// The speed of the flow in the state `q`, and the largest of the waves relative to it.
template <class Law, class State>
auto speed_parts(const Law &law, const State &q)
{
  using Number = typename State::value_type;
  using Vector = Values<Law::dimension, Number>;
  const State w = law.to_primitive(q);
  Vector drift;
  Number spread(0.);
  unroll<Law::dimension>([&](const int d) {
    const State speeds = law.waves(w, Vector::unit(d)).speeds;
    drift[d] = 0.5 * (speeds[0] + speeds[State::size - 1]);
    spread = max(spread, speeds[State::size - 1] - drift[d]);
  });
  return std::pair{Law::dimension == 1 ? abs(drift[0]) : sqrt(dot(drift, drift)), spread};
}

/// The largest speed of a wave of the state `q` in any direction.
template <class Law, class State>
auto max_speed(const Law &law, const State &q)
{
  const auto [flow, waves] = speed_parts(law, q);
  return flow + waves;
}

/// The largest speed of a wave of the state `q` along a coordinate axis.
template <class Law, class State>
auto max_speed_along_axes(const Law &law, const State &q)
{
  using Vector = Values<Law::dimension, typename State::value_type>;
  auto result = max_speed(law, q, Vector::unit(0));
  unroll<Law::dimension - 1>(
      [&](const int d) { result = max(result, max_speed(law, q, Vector::unit(d + 1))); });
  return result;
}

/// The largest speed that a state made of `q` and its like may have. In a nearly empty cell, a
/// small error of the momentum is a large one of the velocity, and would stall the time step.
template <class Law, class State>
auto speed_cap(const Law &law, const State &q)
{
  const auto [flow, waves] = speed_parts(law, q);
  return flow + tuning::speed_cap_factor * waves;
}
} // namespace ActiveFlux::internal
