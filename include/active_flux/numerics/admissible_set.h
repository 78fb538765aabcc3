#pragma once

#include <active_flux/base/range.h>
#include <active_flux/equations/equation.h>

namespace ActiveFlux::internal
{
/// The convex set of states that a solution must not leave.
template <class Law>
struct AdmissibleSet
{
  const Law &law;
  Range bounds; ///< Of a scalar law.

  template <class State>
  auto contains(const State &q) const
  {
    using Number = typename State::value_type;
    if constexpr (Law::is_scalar_law)
      return q[0] >= Number(bounds.lower) && q[0] <= Number(bounds.upper);
    else
      return is_finite_and_admissible(law, q);
  }
};
} // namespace ActiveFlux::internal
