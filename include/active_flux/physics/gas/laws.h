#pragma once

#include <active_flux/laws/laws.h>

namespace ActiveFlux::Laws
{
Pointer<1> p_system(double gamma);

template <int dim>
Pointer<dim> isentropic_euler(double gamma, double K);

template <int dim>
Pointer<dim> euler(double gamma);
} // namespace ActiveFlux::Laws

namespace ActiveFlux::internal
{
class EquationInput;

/// Reads `Equation/Gamma` for an ideal gas.
double gamma_above_one(const EquationInput &input);

template <int dim>
Physics<dim> gas_physics();
} // namespace ActiveFlux::internal
