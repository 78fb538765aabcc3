#pragma once

#include <active_flux/base/range.h>

/// Interval arithmetic: what a formula can do while each variable `v` lies anywhere from `lower[v]`
/// to `upper[v]`.
namespace ActiveFlux::internal
{
class Formula;

/// Whether it has one finite value, to the bit. The answer is no when in doubt.
bool is_constant_between(const Formula &formula, const double *lower, const double *upper);

struct FormulaBounds
{
  Range range; ///< It holds all values, and may be wider. It is empty if nothing is known.
  bool may_jump;
};

/// Places where a root has no value do not count.
FormulaBounds bounds_between(const Formula &formula, const double *lower, const double *upper);
} // namespace ActiveFlux::internal
