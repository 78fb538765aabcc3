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

  /// Whether a scalar is kept within `bounds`. With a source, they are only its present range.
  bool enforces_bounds = true;

  double lowest() const
  {
    return enforces_bounds ? bounds.lower : -std::numeric_limits<double>::max();
  }
  double highest() const
  {
    return enforces_bounds ? bounds.upper : std::numeric_limits<double>::max();
  }
};
} // namespace ActiveFlux::internal
