#pragma once

#include <active_flux/base/values.h>
#include <active_flux/numerics/tuning.h>

namespace ActiveFlux::internal
{
/// What the entropy fix does if several characteristics are equally quick.
enum class Ties
{
  first, ///< As published. The result depends on the orientation of the axes.
  mean   ///< The mean of their values, which treats mirror images alike.
};

struct EntropyFix
{
  bool is_on;
  Ties ties;
};

/// The value that the quickest of several characteristics carries.
template <std::size_t n, class Number>
Number quickest(const std::array<Number, n> &values, const std::array<Number, n> &speeds,
                const Ties ties)
{
  Number top = speeds[0];
  Number value = values[0];
  for (std::size_t l = 1; l < n; ++l) {
    value = select(speeds[l] > top, values[l], value);
    top = max(top, speeds[l]);
  }
  if (ties == Ties::first)
    return value;

  // The differences are taken from a value that does not depend on the order. A sonic point would
  // magnify the rounding error between a problem and its mirror image.
  Number lowest = value;
  Number highest = value;
  for (std::size_t l = 0; l < n; ++l) {
    const Number tied = select(speeds[l] >= top, values[l], value);
    lowest = min(lowest, tied);
    highest = max(highest, tied);
  }
  value = 0.5 * (lowest + highest);

  // The weights fall smoothly with the speed, so that rounding errors do not decide a tie.
  Number sum(0.);
  Number total(0.);
  for (std::size_t l = 0; l < n; ++l) {
    const Number weight = max(Number(0.), speeds[l] - (1. - tuning::tie_width) * top);
    sum += weight * (values[l] - value);
    total += weight;
  }
  return value + quotient_or(sum, total, Number(0.));
}
} // namespace ActiveFlux::internal
