#pragma once

#include <active_flux/base/values.h>

namespace ActiveFlux::internal
{
/// The parabola with the values `near` at 0 and `far` at 1 and the given mean between them. `Value`
/// is a number or a state.
template <class Value, class Number>
struct Parabola
{
  Value near, slope, bend;

  static Parabola through(const Value &near, const Value &mean, const Value &far)
  {
    // Built from differences, so that a constant is kept exactly.
    const Value first = mean - near;
    const Value second = far - mean;
    return {near, Number(4.) * first - Number(2.) * second, Number(3.) * (second - first)};
  }

  /// The function `s -> (*this)(factor * s)`.
  Parabola scaled(const Number &factor) const
  {
    return {near, factor * slope, (factor * factor) * bend};
  }

  Value operator()(const Number &s) const { return near + s * (slope + s * bend); }
};

/// Simpson's rule: the mean of the parabola through three equidistant values.
template <int n, class Number>
Values<n, Number> simpson(const Values<n, Number> &first, const Values<n, Number> &middle,
                          const Values<n, Number> &last)
{
  return middle + Number(1. / 6.) * ((first - middle) + (last - middle));
}

/// The inverse of Simpson's rule: the middle value of the parabola with the given mean.
template <int n, class Number>
Values<n, Number> middle_value(const Values<n, Number> &first, const Values<n, Number> &mean,
                               const Values<n, Number> &last)
{
  return mean - Number(0.25) * ((first - mean) + (last - mean));
}
} // namespace ActiveFlux::internal
