#pragma once

#include <active_flux/base/range.h>

namespace ActiveFlux::internal
{
/// What the safeguard knows about the whole mesh during a step.
struct Limits
{
  /// For a scalar law, the range of the initial and boundary data.
  Range bounds;

  /// The largest wave speed; for a scalar law, of any value between those that it now has.
  double max_speed = 0.;

  /// The largest speed that the length of the step would allow.
  double step_speed = 0.;

  /// Whether to enforce admissibility everywhere, rather than only where the solution is rough.
  bool everywhere = true;

  /// What a scalar is kept within. With a source, `bounds` are only its present range, and
  /// transport keeps no more than its sign.
  Range enforced = unbounded;

  bool enforces_bounds() const
  {
    return enforced.lower > unbounded.lower || enforced.upper < unbounded.upper;
  }

  double crossing_time() const { return max_speed > 0. ? 1. / max_speed : 0.; }

  static constexpr Range unbounded = {std::numeric_limits<double>::lowest(),
                                      std::numeric_limits<double>::max()};
};
} // namespace ActiveFlux::internal
