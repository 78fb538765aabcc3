#pragma once

#include <active_flux/numerics/limits.h>
#include <active_flux/numerics/speeds.h>

namespace ActiveFlux::internal
{
/// The result of a limiter.
template <class State>
struct Limited
{
  State value;
  Mask<typename State::value_type> was_changed;
};

/// The convex set of states that a solution must not leave.
template <class Law>
struct AdmissibleSet
{
  const Law &law;
  Limits limits;

  template <class State>
  auto contains(const State &q) const
  {
    using Number = typename State::value_type;
    if constexpr (Law::is_scalar_law)
      return q[0] >= Number(limits.enforced.lower) && q[0] <= Number(limits.enforced.upper);
    else
      return is_finite_and_admissible(law, q);
  }

  /// Whether `safe + change` is admissible with a margin, given that `safe` is, and for a system
  /// no faster than `cap`. On the very edge of the set, a state could have any speed.
  template <class State, class Number>
  Mask<Number> allows(const State &safe, const State &change, const Number &cap) const
  {
    if constexpr (Law::is_scalar_law)
      return contains(safe + change);
    else
      return contains(safe + Number(1. / tuning::admissible_share) * change) &&
             max_speed(law, safe + change) <= cap;
  }

  /// Whether a correction is worth reporting. A scalar that rests on a bound is corrected for every
  /// rounding error.
  template <class State>
  auto is_noticeable(const State &correction) const
  {
    using Number = typename State::value_type;
    if constexpr (Law::is_scalar_law)
      return !(abs(correction[0]) <= Number(tuning::negligible_change * limits.bounds.magnitude()));
    else
      return Mask<Number>(true);
  }

  /// The largest fraction of `change`, up to one, that the set allows from `safe`. It is one in the
  /// lanes that are not `wanted`.
  template <class State, class Number>
  Number fraction(const State &safe, const State &change, [[maybe_unused]] const Number &cap,
                  const Mask<Number> &wanted = Mask<Number>(true)) const
  {
    if constexpr (Law::is_scalar_law) {
      const Number room =
          tuning::bound_share * select(change[0] > Number(0.), limits.enforced.upper - safe[0],
                                       safe[0] - limits.enforced.lower);
      const Number size = abs(change[0]);
      return select(!wanted || size <= max(room, Number(0.)), Number(1.),
                    select(room > Number(0.) && is_finite(size), room / size, Number(0.)));
    } else {
      // Bisection needs nothing of the equation but the test for admissibility.
      const auto whole = !wanted || allows(safe, change, cap);
      Number lower = select(whole, Number(1.), Number(0.));
      if (!all(whole))
        for (double step = 0.5; step > tuning::fraction_resolution; step *= 0.5)
          lower = select(!whole && allows(safe, (lower + step) * change, cap), lower + step, lower);
      return lower;
    }
  }
};

template <class Law>
AdmissibleSet<Law> set_of(const Law &law, const Limits &limits)
{
  return {law, limits};
}
} // namespace ActiveFlux::internal
