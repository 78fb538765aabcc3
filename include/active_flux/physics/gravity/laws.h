#pragma once

#include <active_flux/laws/laws.h>

namespace ActiveFlux::Laws
{
/// One of the two built-in gases, or a GasEquation, with the force -density grad(potential). The
/// `equilibrium`, unless it is empty, gives the primitive variables of a state at rest, which is
/// then kept exactly. The state ends with the potential and the conserved scalars of that state.
/// An empty `potential` is zero, until `Solver::set_field` gives it values.
template <int dim>
Pointer<dim> under_gravity(const Pointer<dim> &gas, const Profile<dim> &potential = {},
                           const Field<dim> &equilibrium = {});
} // namespace ActiveFlux::Laws

namespace ActiveFlux::internal
{
template <int dim>
Physics<dim> gravity_physics();
} // namespace ActiveFlux::internal
