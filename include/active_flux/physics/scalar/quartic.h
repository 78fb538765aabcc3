#pragma once

#include <active_flux/physics/scalar/scalar_law.h>

namespace ActiveFlux
{
/// The flux \f$q^4/4\f$ in every direction.
struct QuarticFlux
{
  template <class Number>
  Number flux(const Number &q, int /*direction*/) const
  {
    return 0.25 * (q * q) * (q * q);
  }

  template <class Number>
  Number speed(const Number &q, int /*direction*/) const
  {
    return q * q * q;
  }
};

/// A convex law whose characteristic speed is not linear.
template <int dim>
using Quartic = ScalarLaw<dim, QuarticFlux>;
} // namespace ActiveFlux
