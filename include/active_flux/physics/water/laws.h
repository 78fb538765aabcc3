#pragma once

#include <active_flux/laws/laws.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> shallow_water(double gravity);

/// `water`, which is shallow water in 1D or 2D, over a bed and with Manning's friction unless that
/// is empty. The state ends with these two; functions of the primitive variables leave them out.
template <int dim>
Pointer<dim> on_terrain(const Pointer<dim> &water, const Profile<dim> &bed,
                        const Profile<dim> &manning = {});
} // namespace ActiveFlux::Laws

namespace ActiveFlux::internal
{
template <int dim>
Physics<dim> water_physics();
} // namespace ActiveFlux::internal
