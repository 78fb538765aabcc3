#pragma once

#include <active_flux/numerics/admissible_set.h>

namespace ActiveFlux::internal
{
/// The admissible set of a scalar law, which is a range of values. The members mean what those of
/// AdmissibleStates do.
template <class Law>
struct ScalarBounds
{
  static constexpr bool has_margin = false;

  const Law &law;
  Limits limits;

  template <class Number>
  Mask<Number> contains(const Values<1, Number> &q) const
  {
    return q[0] >= Number(limits.enforced.lower) && q[0] <= Number(limits.enforced.upper);
  }

  template <class State, class Number>
  Mask<Number> allows(const State &safe, const State &change, const Number & /*cap*/) const
  {
    return contains(safe + change);
  }

  /// A value that rests on a bound is corrected for every rounding error.
  template <class Number>
  Mask<Number> is_noticeable(const Values<1, Number> &correction) const
  {
    return !(abs(correction[0]) <= Number(tuning::negligible_change * limits.bounds.magnitude()));
  }

  /// The speed of a flux that is not convex can peak between the values of two cells.
  template <class Number>
  Number signal_speed(const Values<1, Number> & /*speeds*/) const
  {
    return Number(limits.max_speed);
  }

  template <class State, class Number>
  Number fraction(const State &safe, const State &change, const Number & /*cap*/,
                  const Mask<Number> &wanted = Mask<Number>(true)) const
  {
    const Number room =
        tuning::bound_share * select(change[0] > Number(0.), limits.enforced.upper - safe[0],
                                     safe[0] - limits.enforced.lower);
    const Number size = abs(change[0]);
    return select(!wanted || size <= max(room, Number(0.)), Number(1.),
                  select(room > Number(0.) && is_finite(size), room / size, Number(0.)));
  }
};
} // namespace ActiveFlux::internal
