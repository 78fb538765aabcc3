#pragma once

#include <active_flux/solver/core.h>

namespace ActiveFlux::internal
{
/// What Solver::apply makes of a state on the layout of a core. All ranks must call this.
template <int dim>
std::vector<double> changed_state(SolverCore<dim> &core, std::vector<double> state,
                                  const typename Solver<dim>::Change &change);
} // namespace ActiveFlux::internal
