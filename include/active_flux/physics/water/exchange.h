#pragma once

#include <active_flux/equations/exchange.h>
#include <active_flux/laws/catalogue.h>

/// Inflows, infiltration, and friction that depends on the depth; see doc/rain.md.
namespace ActiveFlux::internal
{
template <int dim>
bool is_water(const ConservationLaw<dim> &law);

/// `Equation/Manning`, if it depends on the depth. A constant of that name comes first.
template <int dim>
std::optional<LocalFormula<dim>> manning_in_depth(const EquationInput &input);

/// `law` with the inflows and the infiltration of the `input`, and with what `manning_in_depth` has
/// given.
template <int dim>
Laws::Pointer<dim> with_water_exchange(Laws::Pointer<dim> law, const EquationInput &input,
                                       const std::optional<LocalFormula<dim>> &manning);
} // namespace ActiveFlux::internal
