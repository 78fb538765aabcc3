#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace ActiveFlux
{
/// A closed interval, empty at first.
struct Range
{
  double lower = std::numeric_limits<double>::infinity();
  double upper = -std::numeric_limits<double>::infinity();

  bool empty() const { return lower > upper; }
  double magnitude() const { return std::max(std::abs(lower), std::abs(upper)); }

  void include(const double x) { include(Range{x, x}); }

  void include(const Range &other)
  {
    lower = std::min(lower, other.lower);
    upper = std::max(upper, other.upper);
  }
};
} // namespace ActiveFlux
