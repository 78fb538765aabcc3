#pragma once

namespace ActiveFlux::internal
{
class Formula;

/// Whether a formula has one finite value, to the bit, while each variable `v` lies anywhere from
/// `lower[v]` to `upper[v]`. Interval arithmetic shows that for the branches of conditions, and
/// answers no when in doubt.
bool is_constant_between(const Formula &formula, const double *lower, const double *upper);
} // namespace ActiveFlux::internal
