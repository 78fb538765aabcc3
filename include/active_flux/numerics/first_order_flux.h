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
                                                : max(-speeds[0], speeds[State::size - 1]))),
        speed_limit(set.limits.step_speed)
  {}

  State q, flux, speeds;
  Number signal_speed;
  double speed_limit;
};

/// The mean of the solution of a Riemann problem over the fan between the speeds `-speed` and
/// `speed`.
template <class State, class Number>
State fan_mean(const FaceSide<State> &left, const FaceSide<State> &right, const Number &speed)
{
  return Number(0.5) * ((left.q + right.q) - (1. / speed) * (right.flux - left.flux));
}

/// Whether `fan_mean` is not admissible at the speed of the faster side. That cannot happen for a
/// gas or a scalar; it does for the p-system, where two states can part too fast for any solution.
template <class Law, class State>
auto is_torn(const Law &law, const FaceSide<State> &left, const FaceSide<State> &right)
{
  return !law.is_admissible(
      fan_mean(left, right, 0.995 * max(left.signal_speed, right.signal_speed)));
}

/// A torn face gets the largest speed that the step allows. Since the admissible set is convex,
/// that is enough if the step is short enough.
template <class Law, class State>
auto fan_speed(const Law &law, const FaceSide<State> &left, const FaceSide<State> &right)
{
  const auto speed = max(left.signal_speed, right.signal_speed);
  return select(is_torn(law, left, right), max(speed, decltype(speed)(left.speed_limit)), speed);
}

/// The local Lax-Friedrichs flux. A step with it keeps averages admissible; see doc/safeguard.md.
template <class Law, class State>
State lax_friedrichs(const Law &law, const FaceSide<State> &left, const FaceSide<State> &right)
{
  using Number = typename State::value_type;
  return Number(0.5) *
         ((left.flux + right.flux) - fan_speed(law, left, right) * (right.q - left.q));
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
