#pragma once

#include <active_flux/equations/formula.h>
#include <active_flux/input/parameters.h>
#include <active_flux/measurement/columns.h>
#include <active_flux/simulation/setup.h>
#include <active_flux/solver.h>

namespace ActiveFlux::internal
{
/// Refuses a run whose source or flux needs data that are missing.
///
/// The kernels cannot: they also evaluate these in idle lanes and for trial states, and must not
/// throw. They go on with nearby data, and this looks whether the solution itself has needed them.
/// All ranks must take part in each call, and get the same InputError.
template <int dim>
class DataWatch
{
public:
  DataWatch(const Parameters &parameters, const Setup<dim> &setup);

  /// Looks at the state that a run starts from.
  void check_start(const Layout<dim> &layout, const double *state, double time) const;

  /// Looks at the result of a step, at those times up to `time` at which data were missed.
  void check_step(const Solver<dim> &solver, CompactState &state, double time) const;

private:
  void check(const Layout<dim> &layout, const double *state,
             const std::vector<double> &times) const;

  Columns<dim> columns;
  std::vector<Formula> sources, fluxes; ///< Those that read data.
};
} // namespace ActiveFlux::internal
