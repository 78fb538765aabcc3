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

// These extend shallow water after `on_terrain`, and before `with_source`. They take formulas as
// that does, and throw an InputError if one cannot be read; doc/rain.md tells what they do.

/// `water` with a further inflow at a position. Its `discharge` is a formula in `t`.
template <int dim>
Pointer<dim> with_inflow(const Pointer<dim> &water, const Position<dim> &position,
                         const std::string &discharge,
                         const std::map<std::string, double> &constants = {});

/// `water` that soaks into the ground. The `rate` is a formula in `t`, the position and `depth`.
template <int dim>
Pointer<dim> with_infiltration(const Pointer<dim> &water, const std::string &rate,
                               const std::map<std::string, double> &constants = {});

/// `water`, which is on terrain without friction, with a coefficient `manning` that is a formula in
/// the position and `depth`.
template <int dim>
Pointer<dim> with_manning(const Pointer<dim> &water, const std::string &manning,
                          const std::map<std::string, double> &constants = {});
} // namespace ActiveFlux::Laws

namespace ActiveFlux::internal
{
template <int dim>
Physics<dim> water_physics();
} // namespace ActiveFlux::internal
