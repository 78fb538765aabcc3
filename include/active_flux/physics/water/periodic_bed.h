#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux::internal
{
/// A bed that differs on two periodic sides has a step there. That is a valid problem, but often a
/// slope without end was meant, so this prints a warning. All ranks must call this.
template <int dim>
void warn_of_step_at_periodic_sides(const ConservationLaw<dim> &law, const Layout<dim> &layout,
                                    const std::array<bool, std::size_t{dim}> &periodic);
} // namespace ActiveFlux::internal
