#pragma once

#include <active_flux/physics/gas/barotropic_flow.h>

namespace ActiveFlux
{
namespace internal
{
struct PolytropicGas
{
  double gamma, K;

  template <class Number>
  Number temperature(const Number &density) const
  {
    return gamma <= 1. ? Number(K) : Number(K * pow(density, gamma - 1.));
  }

  template <class Number>
  Number density(const Number &temperature) const
  {
    return pow(temperature * (1. / K), 1. / (gamma - 1.));
  }
};
} // namespace internal

/// The Euler equations with the pressure \f$K \rho^\gamma\f$.
template <int dim>
struct IsentropicEuler : internal::BarotropicFlow<dim, internal::PolytropicGas>
{
  explicit IsentropicEuler(const double gamma = 1.4, const double K = 1.)
      : internal::BarotropicFlow<dim, internal::PolytropicGas>({gamma, K})
  {}

  static Variables conserved_variables()
  {
    return {{"density", Variable::positive}, {"momentum", Variable::vector}};
  }

  static Variables primitive_variables()
  {
    return {{"density", Variable::positive}, {"velocity", Variable::vector}};
  }
};
} // namespace ActiveFlux
