#pragma once

#include <active_flux/laws/laws.h>

namespace ActiveFlux::Laws
{
/// An ideal gas with a dynamic viscosity and heat conduction. Its variables are those of `euler`,
/// and its temperature is pressure / (density * gas_constant). Throws an InputError for a negative
/// viscosity.
template <int dim>
Pointer<dim> navier_stokes(double gamma, double viscosity, double prandtl = 0.72,
                           double gas_constant = 1.);

/// The same with a viscosity that is a formula in `temperature`.
template <int dim>
Pointer<dim> navier_stokes(double gamma, const std::string &viscosity, double prandtl = 0.72,
                           double gas_constant = 1.,
                           const std::map<std::string, double> &constants = {});

/// A scalar law with the further flux `-D grad q`, or a fluid whose tracers have the fluxes
/// `-density D grad c`. It takes one diffusivity D for all tracers, or one for each.
template <int dim>
Pointer<dim> with_diffusivity(const Pointer<dim> &law, const std::vector<double> &diffusivities);
} // namespace ActiveFlux::Laws

namespace ActiveFlux::internal
{
template <int dim>
Physics<dim> viscous_physics();
} // namespace ActiveFlux::internal
