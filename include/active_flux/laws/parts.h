#pragma once

#include <active_flux/equations/formula/constants.h>
#include <active_flux/laws/built_in.h>

/// What the functions of `Laws` are made of, for the program's own use.
namespace ActiveFlux::internal
{
// These two know data and definitions besides the numbers.

template <int dim>
Laws::Pointer<dim> scalar_law(const std::vector<std::string> &fluxes, const Constants &constants);

template <int dim>
Laws::Pointer<dim> with_formulas_as_source(const ConservationLaw<dim> &law,
                                           const std::vector<std::string> &formulas,
                                           const Constants &constants);

// The built-in laws that have given fields, still without their values.

template <int dim>
Laws::Pointer<dim> water_on_terrain(double gravity);

template <int dim>
Laws::Pointer<dim> euler_under_gravity(double gamma);

template <int dim>
Laws::Pointer<dim> isentropic_under_gravity(double gamma, double K);

template <int dim>
Laws::Pointer<dim> varying_advection();

/// A law with the values of the first `n` of its fields.
template <int dim>
Laws::Pointer<dim> with_fields(const Laws::Pointer<dim> &law, FieldValues<dim> values, int n);
} // namespace ActiveFlux::internal
