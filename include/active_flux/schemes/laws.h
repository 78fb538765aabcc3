#pragma once

#include <active_flux/schemes/conservation_law.h>

/// The built-in equations, compiled into the library. `make_law` compiles any other.
namespace ActiveFlux::Laws
{
template <int dim>
using Pointer = std::shared_ptr<const ConservationLaw<dim>>;

template <int dim>
Pointer<dim> advection(const Position<dim> &velocity);

template <int dim>
Pointer<dim> burgers();

template <int dim>
Pointer<dim> quartic();

Pointer<1> p_system(double gamma);

template <int dim>
Pointer<dim> isentropic_euler(double gamma, double K);

template <int dim>
Pointer<dim> euler(double gamma);

template <int dim>
Pointer<dim> shallow_water(double gravity);

template <int dim>
Pointer<dim> acoustics();
} // namespace ActiveFlux::Laws
