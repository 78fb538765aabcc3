#pragma once

#include <active_flux/equations/conservation_law.h>
#include <active_flux/operators/scheme.h>

#include <map>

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

/// A scalar law whose flux is a formula in `q`, such as "q^3/3": one for each direction, or one for
/// all. Throws an InputError if a formula cannot be read.
template <int dim>
Pointer<dim> scalar(const std::vector<std::string> &fluxes,
                    const std::map<std::string, double> &constants = {});

Pointer<1> p_system(double gamma);

template <int dim>
Pointer<dim> isentropic_euler(double gamma, double K);

template <int dim>
Pointer<dim> euler(double gamma);

template <int dim>
Pointer<dim> shallow_water(double gravity);

template <int dim>
Pointer<dim> acoustics();

/// `law` with a source: one formula for each conserved component, in `t`, `x`, `y`, `z` and the
/// names of the conserved and primitive components. Throws an InputError if one cannot be read.
template <int dim>
Pointer<dim> with_source(const ConservationLaw<dim> &law, const std::vector<std::string> &formulas,
                         const std::map<std::string, double> &constants = {});
} // namespace ActiveFlux::Laws
