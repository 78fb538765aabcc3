#pragma once

#include <active_flux/equations/scalar_law.h>

namespace ActiveFlux
{
/// The flux \f$a q\f$ with a constant velocity \f$a\f$.
template <int dim>
struct LinearFlux
{
  std::array<double, dim> velocity;

  template <class Number>
  Number flux(const Number &q, const int direction) const
  {
    return velocity[direction] * q;
  }

  template <class Number>
  Number speed(const Number &, const int direction) const
  {
    return Number(velocity[direction]);
  }
};

/// Linear advection.
template <int dim>
using Advection = ScalarLaw<dim, LinearFlux<dim>>;
} // namespace ActiveFlux
