#pragma once

#include <active_flux/physics/scalar/scalar_law.h>

namespace ActiveFlux
{
/// The flux \f$q^2/2\f$ in every direction.
struct BurgersFlux
{
  template <class Number>
  Number flux(const Number &q, int /*direction*/) const
  {
    return 0.5 * q * q;
  }

  template <class Number>
  Number speed(const Number &q, int /*direction*/) const
  {
    return q;
  }
};

/// Burgers' equation.
template <int dim>
using Burgers = ScalarLaw<dim, BurgersFlux>;
} // namespace ActiveFlux
