#pragma once

#include <active_flux/physics/scalar/scalar_law.h>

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

namespace internal
{
/// The same with the velocity as a given field.
template <int dim>
struct VaryingAdvection : Equation<dim, 1>
{
  static constexpr bool is_scalar_law = true;
  static constexpr int n_given_fields = dim;

  static Variables conserved_variables() { return {{"q"}}; }
  static Variables given_fields() { return {{"velocity", Variable::vector}}; }

  template <class Number>
  std::array<Values<1, Number>, dim> flux(const Values<1, Number> &q,
                                          const Values<dim, Number> &velocity) const
  {
    std::array<Values<1, Number>, dim> f;
    for (int d = 0; d < dim; ++d)
      f[d] = velocity[d] * q;
    return f;
  }

  template <class Number>
  typename Advection<dim>::template Waves<Number> waves(const Values<1, Number> & /*q*/,
                                                        const Values<dim, Number> &normal,
                                                        const Values<dim, Number> &velocity) const
  {
    return {{}, {dot(velocity, normal)}};
  }
};
} // namespace internal
} // namespace ActiveFlux
