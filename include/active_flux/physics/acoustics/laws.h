#pragma once

#include <active_flux/laws/laws.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> acoustics();
} // namespace ActiveFlux::Laws

namespace ActiveFlux::internal
{
template <int dim>
Physics<dim> acoustics_physics();
} // namespace ActiveFlux::internal
