#pragma once

#include <active_flux/numerics/admissible_set.h>

namespace ActiveFlux::internal
{
/// The averages of the cells around a point in 2D, and the limits that they set to its value.
template <class Law, class State>
class Surroundings
{
  using Number = typename State::value_type;

public:
  explicit Surroundings(const AdmissibleSet<Law> &set) : set(set) {}

  /// The weights must add up to one.
  void add(const State &average, const Number &weight)
  {
    const State w = set.law.to_primitive(average);
    mean += weight * average;
    lower = State::from([&](const int c) { return min(lower[c], w[c]); });
    upper = State::from([&](const int c) { return max(upper[c], w[c]); });
    cap = max(cap, speed_cap(set.law, average));
  }

  /// Draws a point value towards the mean until it is admissible. Where the solution is `rough`,
  /// it also keeps each primitive variable within the range of the averages.
  Limited<State> limit(const State &proposed, const Mask<Number> &rough) const
  {
    const Number fraction = set.fraction(mean, proposed - mean, cap);
    const State admissible = blend(mean, proposed, fraction);
    const State w = set.law.to_primitive(admissible);
    Mask<Number> sticks_out(false);
    const State confined = set.law.to_conserved(State::from([&](const int c) {
      sticks_out = sticks_out || w[c] < lower[c] || w[c] > upper[c];
      return min(max(w[c], lower[c]), upper[c]);
    }));
    const auto confine = rough && sticks_out && set.contains(confined);
    return {select(confine, confined, admissible), confine || fraction < Number(1.)};
  }

private:
  const AdmissibleSet<Law> &set;
  State mean = State::zero();
  State lower = State::all_equal(Number(infinity));
  State upper = State::all_equal(Number(-infinity));
  Number cap = Number(0.);
};
} // namespace ActiveFlux::internal
