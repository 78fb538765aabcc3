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
  void propose(const Stage &stage);

  /// The rest, once the fluid has its fluxes and its new values.
  void follow(const Stage &stage) const;

  /// Calls `change`, which changes the fluid on the boundary and keeps its concentrations. If it
  /// `imposes` the prescribed states, what flows in gets the given ones. A given vacuum has none.
  void meet_conditions(const Stage &stage, const std::function<void()> &change, bool imposes) const;

  /// Lets the tracers follow a further `mass_flux` through a face, with the new concentrations of
  /// its cell. `density` is the new one without that flux.
  void carry_along(const Stage &stage, const OpenFace<dim> &face, double density,
                   double mass_flux) const;

  /// Completes this for a cell.
  void keep_concentrations(const Stage &stage, int cell, double density) const;

  /// Adds a share of the fluxes of a stage that was not limited to those of the step.
  void gather(double share, bool is_first) const;

  /// Takes such a step anew, within the bounds.
  void limit(const Stage &step);

  /// What the last fluxes of this rank let out, per time.
  Components outflow() const;

  /// Appends the array of the last fluxes of each tracer.
  void append_fluxes(SplitArray &fluxes) const
  {
    for (const Own &tracer : own)
      fluxes.append(tracer.fluxes, 1);
  }

  struct Own
  {
    Array concentration, centres;
    Array fluxes, step_fluxes;
    Array trouble, cell_trouble; ///< At the faces, and in the cells.
  };

  struct Shared
  {
    Array step_mass_fluxes;
    Array safe_fluxes, gains, losses;
  };

private:
  /// Calls `f` with the passes of each tracer, over the grid.
  template <class Function>
  void for_each_tracer(const Stage &stage, const Function &f) const;

  /// The same with the passes of each group of fractions.
  template <class Function>
  void for_each_group(const Stage &stage, const Function &f) const;

  /// Limits the proposed fluxes, which go with those of the `mass`, and updates the averages.
  void advance_within_bounds(const Stage &stage, const Array &mass) const;

  Workspace<dim> &work;
  const bool has_safeguard;
  std::vector<std::vector<int>> fractions; ///< At the start of the step; see fractions.h.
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

/// The first-order flux of a tracer with the concentrations `c` in the cells.
template <class Number, class Numbers, class Face>
Number upwind_flux(const Number &mass_flux, const Numbers &c, const Face &face)
{
  return mass_flux * select(mass_flux > Number(0.), c[face.cells[0]], c[face.cells[1]]);
}
} // namespace ActiveFlux::internal
