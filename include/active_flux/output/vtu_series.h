#pragma once

#include <active_flux/discretization/ghosted_vector.h>
#include <active_flux/output/checkpoint.h>

namespace ActiveFlux::internal
{
/// Adds the state to the series for ParaView. `limited` has an entry for each point.
template <int dim>
void write_vtu(OutputDirectory &directory, VtuSeries &series, const SolutionView<dim> &solution,
               const ConservationLaw<dim> &law, const std::vector<char> &limited, double time);

/// Writes `solution.pvd`.
void write_pvd(OutputDirectory &directory, const VtuSeries &series);
} // namespace ActiveFlux::internal
