#pragma once

#include <active_flux/simulation/domain.h>
#include <active_flux/simulation/output/directory.h>

namespace ActiveFlux::internal
{
/// The times and names of the files that `solution.pvd` lists.
using VtuSeries = std::vector<std::pair<double, std::string>>;

/// Adds the state to the series for ParaView. `limited` has an entry for each point.
template <int dim>
void write_vtu(OutputDirectory &directory, VtuSeries &series, const Domain<dim> &domain,
               const ConservationLaw<dim> &law, const std::vector<char> &limited, double time);
} // namespace ActiveFlux::internal
