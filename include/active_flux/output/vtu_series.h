#pragma once

#include <active_flux/measurement/solution.h>
#include <active_flux/output/cell_columns.h>
#include <active_flux/output/directory.h>
#include <active_flux/output/run_state.h>

namespace ActiveFlux::internal
{
/// How many points of each cell have a mark at their slot, whichever rank owns them; an empty list
/// if none has. The values of the points in `scratch` are lost. All ranks must call this.
template <int dim>
std::vector<std::uint8_t> count_marks(const std::vector<char> &marks, const Solution<dim> &scratch);

/// Adds a solution to the run's series for ParaView, in the run's frame, as one file. `limited` is
/// a result of `count_marks`.
template <int dim>
void write_vtu(OutputDirectory &directory, RunState &run, const Solution<dim> &solution,
               const std::vector<std::uint8_t> &limited, const CellColumns &further);

/// Writes `solution.pvd`.
void write_pvd(OutputDirectory &directory, const VtuSeries &series);
} // namespace ActiveFlux::internal
