#pragma once

#include <active_flux/discretization/ghosted_vector.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/output/cell_columns.h>
#include <active_flux/output/directory.h>
#include <active_flux/output/run_state.h>

namespace ActiveFlux::internal
{
/// Adds the state to the run's series for ParaView, in the run's frame. `limited` has an entry for
/// each point.
template <int dim>
void write_vtu(OutputDirectory &directory, RunState &run, const SolutionView<dim> &solution,
               const ConservationLaw<dim> &law, const std::vector<char> &limited,
               const CellColumns &further);

/// Writes `solution.pvd`.
void write_pvd(OutputDirectory &directory, const VtuSeries &series);
} // namespace ActiveFlux::internal
