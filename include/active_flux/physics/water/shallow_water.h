#pragma once

#include <active_flux/physics/gas/barotropic_flow.h>

namespace ActiveFlux
{
namespace internal
{
struct WaterModule;

/// The hydrostatic pressure \f$g h^2 / 2\f$ is that of a gas with \f$\gamma = 2\f$.
struct WaterColumn
{
  static constexpr double gamma = 2.;
  double K;

  template <class Number>
  Number temperature(const Number &depth) const
  {
    return K * depth;
  }

  template <class Number>
  Number density(const Number &temperature) const
  {
    return temperature * (1. / K);
  }
};
} // namespace internal

/// The shallow-water equations over a flat bed, which may be dry.
template <int dim>
struct ShallowWater : internal::BarotropicFlow<dim, internal::WaterColumn>
{
  using PhysicsModule = internal::WaterModule;

  explicit ShallowWater(const double gravity = 9.81)
      : internal::BarotropicFlow<dim, internal::WaterColumn>({gravity / 2.})
  {}

  static Variables conserved_variables()
  {
    return {{"depth", Variable::positive}, {"discharge", Variable::vector}};
  }

  static Variables primitive_variables()
  {
    return {{"depth", Variable::positive}, {"velocity", Variable::vector}};
  }

  internal::FluidModel fluid_model() const
  {
    return {internal::FluidModel::water, this->fluid.gamma, this->fluid.K};
  }
};
} // namespace ActiveFlux
