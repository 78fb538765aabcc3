#pragma once

#include <active_flux/simulation/domain.h>
#include <active_flux/simulation/output/checkpoint.h>

namespace ActiveFlux::internal
{
/// Adds the state to the series for ParaView. `limited` has an entry for each point.
template <int dim>
void write_vtu(OutputDirectory &directory, VtuSeries &series, const Domain<dim> &domain,
               const ConservationLaw<dim> &law, const std::vector<char> &limited, double time);

/// Writes `solution.pvd`.
void write_pvd(OutputDirectory &directory, const VtuSeries &series);
} // namespace ActiveFlux::internal
