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

/// The Riemann problem between two averages, as the local Lax-Friedrichs scheme sees it.
template <class State>
class Fan
{
  using Number = typename State::value_type;

public:
  /// A torn face gets the largest speed that the step allows. Since the admissible set is convex,
  /// that is enough if the step is short enough.
  template <class Law>
  Fan(const AdmissibleSet<Law> &set, const FaceSide<State> &left, const FaceSide<State> &right)
      : left(left), right(right), speed(max(left.signal_speed, right.signal_speed)),
        is_torn(!set.law.is_admissible(mean_within(0.995 * speed)))
  {
    speed = select(is_torn, max(speed, Number(set.limits.step_speed)), speed);
  }

  /// The mean of the solution between the speeds `-bound` and `bound`.
  State mean_within(const Number &bound) const
  {
    return Number(0.5) * ((left.q + right.q) - (1. / bound) * (right.flux - left.flux));
  }

  /// A step with this flux keeps averages admissible; see doc/safeguard.md.
  State flux() const
  {
    return Number(0.5) * ((left.flux + right.flux) - speed * (right.q - left.q));
  }

  const FaceSide<State> left, right;
  Number speed;

  /// Whether the mean is not admissible at the speed of the faster side. That cannot happen for a
  /// gas or a scalar; it does for the p-system, where two states can part too fast for any
  /// solution.
  const Mask<Number> is_torn;
};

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
