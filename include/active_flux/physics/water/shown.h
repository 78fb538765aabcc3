#pragma once

#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux::internal
{
/// Model::show for water on terrain. In a shallow cell the depth has a bend at the shoreline, which
/// no parabola follows. So the surface of the water is continued below the banks, and what then
/// lies below the bed is dry.
template <int dim>
void show_shore(const ConservationLaw<dim> &law, const Components *nodes, const double *weights,
                Components &q);
} // namespace ActiveFlux::internal
