#pragma once

#include <active_flux/schemes/conservation_law.h>

namespace ActiveFlux::internal
{
/// The sign that each component has in the mirror image beyond a wall normal to `direction`.
/// Throws an InputError if the law is not symmetric under any such reflection.
template <int dim>
Components wall_parities(const ConservationLaw<dim> &law, int direction);

/// The same for a scalar law and a wall with any unit normal.
template <int dim>
double scalar_parity(const ConservationLaw<dim> &law, const Position<dim> &normal);
} // namespace ActiveFlux::internal
