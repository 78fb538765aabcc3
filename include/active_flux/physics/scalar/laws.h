#pragma once

#include <active_flux/laws/laws.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> advection(const Position<dim> &velocity);

template <int dim>
Pointer<dim> burgers();

template <int dim>
Pointer<dim> quartic();

/// A scalar law whose flux is a formula in `q`, such as "q^3/3": one for each direction, or one for
/// all. Throws an InputError if a formula cannot be read.
template <int dim>
Pointer<dim> scalar(const std::vector<std::string> &fluxes,
                    const std::map<std::string, double> &constants = {});

/// Advection, q_t + div(velocity q) = 0, with a velocity that varies.
template <int dim>
Pointer<dim> varying_advection(const TimeField<dim> &velocity, bool is_steady = false);
} // namespace ActiveFlux::Laws

namespace ActiveFlux::internal
{
template <int dim>
Physics<dim> scalar_physics();
} // namespace ActiveFlux::internal
