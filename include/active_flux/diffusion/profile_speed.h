#pragma once

#include <active_flux/diffusion/system.h>

namespace ActiveFlux::internal
{
/// The CFL number of diffusion in a step: the largest change of an average, over the largest
/// variation within a cell. A change counts only as far as the viscous `term` explains it, and the
/// `wave_speed` is the scale of a velocity. All ranks must call this.
template <int dim>
double cells_moved(const DiffusionSystem<dim> &system, const Diffused &before,
                   const Diffused &after, const Increment::Term &term, double wave_speed);
} // namespace ActiveFlux::internal
