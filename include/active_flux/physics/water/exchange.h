#pragma once

#include <active_flux/laws/catalogue.h>

/// Inflows, infiltration, and friction that depends on the depth; see doc/rain.md.
namespace ActiveFlux::internal
{
template <int dim>
bool is_water(const ConservationLaw<dim> &law);

/// Whether `Equation/Manning` depends on the depth. A constant of that name comes first.
template <int dim>
bool manning_takes_depth(const EquationInput &input);

/// `law` with what these three parameters ask for.
template <int dim>
Laws::Pointer<dim> with_water_exchange(Laws::Pointer<dim> law, const EquationInput &input);
} // namespace ActiveFlux::internal
