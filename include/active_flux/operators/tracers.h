#pragma once

#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// Carries tracers with a fluid whose first components are its density and its momentum. A tracer's
/// array holds the density times the concentration. Nothing else of the law is needed, so this is
/// compiled once for any number of them; doc/tracers.md has the scheme.
template <int dim>
class Tracers
{
public:
  Tracers(Workspace<dim> &work, int n_tracers, const Scheme &scheme);

  /// The part of a stage that reads the earlier values of the fluid, which that may overwrite.
  void propose(const Stage &stage) const;

  /// The rest, once the fluid has its fluxes and its new values.
  void follow(const Stage &stage) const;

  /// Calls `impose`, which changes the fluid on the boundary. That keeps its concentrations,
  /// unless it flows in with the given ones. A given vacuum has none.
  void meet_conditions(const Stage &stage, const std::function<void()> &impose) const;

  /// Adds a share of the fluxes of a stage that was not limited to those of the step.
  void gather(double share, bool is_first) const;

  /// Takes such a step anew, within the bounds.
  void limit(const Stage &step);

  /// What the last fluxes of this rank let out, per time.
  Components outflow() const;

  struct Own
  {
    Array concentration, centres;
    Array fluxes, step_fluxes;
    Array trouble; ///< At the faces.
  };

  struct Shared
  {
    Array step_mass_fluxes;
    Array safe_fluxes, gains, losses;
    Array trouble; ///< In the cells.
  };

private:
  /// Calls `f` with the passes of each tracer, over the grid.
  template <class Function>
  void for_each_tracer(const Stage &stage, const Function &f) const;

  Workspace<dim> &work;
  std::vector<Own> own;
  Shared shared;
};

/// The concentration in a mass of fluid. Where that is too little to tell, it is the one within the
/// bounds that is nearest to zero.
template <class Number>
Number concentration(const Number &tracer, const Number &density, const Range &bounds = {0., 0.})
{
  return select(density > Number(tuning::least_carrier), tracer / density,
                Number(median(0., bounds.lower, bounds.upper)));
}
} // namespace ActiveFlux::internal
