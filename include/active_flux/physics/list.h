#pragma once

#include <active_flux/physics/acoustics/laws.h>
#include <active_flux/physics/gas/laws.h>
#include <active_flux/physics/gravity/laws.h>
#include <active_flux/physics/scalar/laws.h>
#include <active_flux/physics/viscous/laws.h>
#include <active_flux/physics/water/laws.h>

namespace ActiveFlux::internal
{
/// What each folder of physics/ offers to parameter files; see laws/catalogue.h. This is the only
/// file outside of a folder that a new kind of physics must change.
template <int dim>
constexpr std::array all_physics = {scalar_physics<dim>,  gas_physics<dim>,
                                    viscous_physics<dim>, water_physics<dim>,
                                    gravity_physics<dim>, acoustics_physics<dim>};
} // namespace ActiveFlux::internal
