#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux::internal
{
/// Throws an InputError if the scheme would exert a force that no one has asked for. It would do so
/// where the potential jumps across periodic sides, and wherever the pressure of the equilibrium
/// does not hold its weight, since it keeps any given equilibrium at rest. All ranks must call
/// this.
template <int dim>
void check_gravity(const ConservationLaw<dim> &law, const Layout<dim> &layout,
                   const std::array<bool, std::size_t{dim}> &periodic);
} // namespace ActiveFlux::internal
