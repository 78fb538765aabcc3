#pragma once

#include <active_flux/numerics/admissible_set.h>

namespace ActiveFlux::internal
{
/// A cell average as a face sees it.
template <class State>
struct FaceSide
{
  using Number = typename State::value_type;

  template <class Law, class Direction>
  FaceSide(const AdmissibleSet<Law> &set, const State &q, const Direction &normal)
      : q(q), flux(along(set.law.flux(q), normal)),
        speeds(set.law.waves(set.law.to_primitive(q), normal).speeds),
        // A little too fast, so that rounding errors cannot turn an empty cell negative.
        signal_speed(1.01 * (Law::is_scalar_law ? Number(set.limits.max_speed)
                                                : max(-speeds[0], speeds[State::size - 1])))
  {}

  State q, flux, speeds;
  Number signal_speed;
};

/// The local Lax-Friedrichs flux. A step with it keeps averages admissible; see doc/safeguard.md.
template <class State>
State lax_friedrichs(const FaceSide<State> &left, const FaceSide<State> &right)
{
  using Number = typename State::value_type;
  const Number speed = max(left.signal_speed, right.signal_speed);
  return Number(0.5) * ((left.flux + right.flux) - speed * (right.q - left.q));
}

/// How fast the characteristics of any one family run into each other at a face.
template <class State>
auto compression(const FaceSide<State> &left, const FaceSide<State> &right)
{
  typename State::value_type result(0.);
  for (int k = 0; k < State::size; ++k)
    result = max(result, left.speeds[k] - right.speeds[k]);
  return result;
}
} // namespace ActiveFlux::internal
