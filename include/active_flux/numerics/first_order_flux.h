#pragma once

#include <active_flux/numerics/admissible_set.h>

namespace ActiveFlux::internal
{
/// A cell average, with its flux and its wave speeds along the normal of a face.
template <class State>
struct FaceSide
{
  using Number = typename State::value_type;

  template <class Law, class Direction>
  FaceSide(const AdmissibleSet<Law> &set, const State &q, const Direction &normal)
      : q(q), flux(along(set.law.flux(q), normal)),
        speeds(set.law.waves(set.law.to_primitive(q), normal).speeds),
        signal_speed(tuning::signal_speed_factor * set.signal_speed(speeds))
  {}

  State q, flux, speeds;
  Number signal_speed;
};

/// The local Lax-Friedrichs solution of the Riemann problem between two averages.
template <class State>
class LaxFriedrichs
{
  using Number = typename State::value_type;

public:
  /// Where a vacuum opens, the face gets the largest speed that the step allows. Since the
  /// admissible set is convex, that is enough if the step is short enough.
  template <class Law>
  LaxFriedrichs(const AdmissibleSet<Law> &set, const FaceSide<State> &left,
                const FaceSide<State> &right)
      : left(left), right(right), speed(max(left.signal_speed, right.signal_speed)),
        opens_vacuum(!set.law.is_admissible(mean_within(tuning::vacuum_speed_share * speed)))
  {
    speed = select(opens_vacuum, max(speed, Number(set.limits.step_speed)), speed);
  }

  /// The mean of the solution between the speeds `-bound` and `bound`.
  State mean_within(const Number &bound) const
  {
    return Number(0.5) * ((left.q + right.q) - one_over(bound) * (right.flux - left.flux));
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
  const Mask<Number> opens_vacuum;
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
