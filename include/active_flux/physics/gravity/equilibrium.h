#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux::internal
{
/// The scheme would keep any given equilibrium at rest, by a force that no one has asked for. This
/// throws an InputError unless the pressure of a law's equilibrium holds its weight, at the centres
/// of the cells. All ranks must call this.
template <int dim>
void check_equilibrium(const ConservationLaw<dim> &law, const Layout<dim> &layout);
} // namespace ActiveFlux::internal
