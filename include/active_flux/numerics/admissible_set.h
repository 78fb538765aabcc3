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

/// The states that the `is_admissible` of a law accepts.
template <class Law>
struct AdmissibleStates
{
  /// Whether the limiters keep a state away from the edge of the set, and not merely within it.
  static constexpr bool has_margin = true;

  const Law &law;
  Limits limits;

  template <class State>
  auto contains(const State &q) const
  {
    return is_finite_and_admissible(law, q);
  }

  /// Whether `safe + change` is admissible with a margin, given that `safe` is, and no faster than
  /// `cap`. On the very edge of the set, a state could have any speed.
  template <class State, class Number>
  Mask<Number> allows(const State &safe, const State &change, const Number &cap) const
  {
    return contains(safe + Number(1. / tuning::admissible_share) * change) &&
           max_speed(law, safe + change) <= cap;
  }

  /// Whether a correction is worth reporting.
  template <class State>
  auto is_noticeable(const State & /*correction*/) const
  {
    return Mask<typename State::value_type>(true);
  }

  /// A speed at which the first-order flux keeps the set, beside a state with these wave speeds.
  template <class State>
  auto signal_speed(const State &speeds) const
  {
    return largest_speed<Law>(speeds);
  }

  /// The largest fraction of `change`, up to one, that the set allows from `safe`. It is one in the
  /// lanes that are not `wanted`.
  template <class State, class Number>
  Number fraction(const State &safe, const State &change, const Number &cap,
                  const Mask<Number> &wanted = Mask<Number>(true)) const
  {
    const auto whole = !wanted || allows(safe, change, cap);
    return all(whole) ? Number(1.) : bisect(safe, change, cap, whole);
  }

  /// Bisection needs nothing of the equation but the test for admissibility.
  template <class State, class Number>
  ACTIVE_FLUX_RARE Number bisect(const State &safe, const State &change, const Number &cap,
                                 const Mask<Number> &whole) const
  {
    Number lower = select(whole, Number(1.), Number(0.));
    for (double step = 0.5; step > tuning::fraction_resolution; step *= 0.5)
      lower = select(!whole && allows(safe, (lower + step) * change, cap), lower + step, lower);
    return lower;
  }
};

/// The convex set of states that a solution must not leave, as the module of a law defines it.
template <class Law>
struct AdmissibleSet : ModuleOf<Law>::template Set<Law>
{};

template <class Law>
AdmissibleSet<Law> set_of(const Law &law, const Limits &limits)
{
  return {{law, limits}};
}
} // namespace ActiveFlux::internal
