#pragma once

#include <active_flux/operators/evolution/line.h>
#include <active_flux/operators/evolution/plane.h>
#include <active_flux/operators/flux_splitting.h>
#include <active_flux/operators/safeguard/fluxes.h>
#include <active_flux/operators/safeguard/points.h>
#include <active_flux/operators/sources.h>

namespace ActiveFlux::internal
{
/// Proposes the new point values and the fluxes of a whole step with one of the paper's operators,
/// which `resolve` has accepted for the law.
template <class Law, class Grid, class Sense>
void evolve([[maybe_unused]] const Law &law, const Scheme &scheme, const Grid &grid,
            const Workspace<Grid::dimension> &work, const Stage &stage, const Sense &sense)
{
  [[maybe_unused]] const Fields<Grid> u(work, stage);
  [[maybe_unused]] const Ties ties = scheme.safeguard ? Ties::mean : Ties::first;
  [[maybe_unused]] const auto apply_conditions = [&](const auto &set) {
    work.boundary->impose(set, work.half_values, stage.old_values, stage.prescribed_during);
    work.boundary->impose(set, stage.new_values, stage.old_values, stage.prescribed_after);
    work.grid->constrain(work.half_values);
    work.grid->constrain(stage.new_values);
  };
  if constexpr (Law::dimension == 1 && Law::has_eigenvectors && !has_source<Law>) {
    evolve_points(law, scheme, ties, grid, u);
    apply_conditions(AdmissibleSet<Law>{law, stage.limits});
    integrate_prescribed_fluxes(law, work, stage);
    if (scheme.safeguard)
      grid.template for_each_stencil<true>(u.old_values, u.centres, sense);
  } else if constexpr (Law::dimension == 2 && Law::is_scalar_law && !has_source<Law>) {
    follow_characteristics(law, {scheme.entropy_fix, ties}, grid, u);
    apply_conditions(AdmissibleSet<Law>{law, stage.limits});
    integrate_fluxes(law, grid, u, sense);
  }
}

/// One stage of the method, for any law on any grid. `formulas` are a further source, or null.
template <class Law, class Grid>
void take_stage(const Law &law, const SourceFormulas *formulas, const Scheme &scheme,
                const Grid &grid, Workspace<Grid::dimension> &work, const Stage &stage)
{
  const Fields<Grid> u(work, stage);
  const auto &boundary = *work.boundary;
  const FluxSafeguard safeguard(law, grid, work, stage);
  const bool splits = scheme.evolution == Evolution::flux_splitting;

  // 1. Complete the old values: around this rank, and beyond the boundary.
  work.grid->share(stage.old_values);
  boundary.continue_solution(stage.old_values);

  // 2. Reconstruct the values at the centres of the cells. The paper's 1D scheme does without.
  if (splits || scheme.safeguard || Law::dimension > 1) {
    grid.for_each_cell_and_ghost(
        [=](const auto &cell) { u.centres.set(cell, grid.centre_value(u.old_values, cell)); });
    boundary.continue_centres(work.grid->centres_of(stage.old_values), stage.old_values);
  }

  // 3. Propose new point values and fluxes, and look for troubled faces on the way.
  if (splits) {
    split_fluxes(law, grid, u, safeguard.sensor(scheme.safeguard));
    boundary.close_walls(stage.new_values);
    work.grid->constrain(stage.new_values);
  } else {
    evolve(law, scheme, grid, work, stage, safeguard.sensor(scheme.safeguard));
  }
  boundary.seal_walls(work.fluxes);

  // 4. Limit the fluxes.
  const bool limits = scheme.safeguard && safeguard.is_needed();
  if (limits)
    safeguard.limit_fluxes();

  // 5. Update the averages, as every finite volume method does.
  grid.for_each_cell([=](const auto &cell) {
    u.advance(cell, u.old_values[cell], -grid.divergence(u.fluxes, cell));
  });

  // 6. Limit the point values by the new averages.
  if (limits)
    PointSafeguard(law, grid, work, stage).limit_points();

  // 7. Add the sources.
  if (has_source<Law> || formulas != nullptr)
    add_sources(law, formulas, grid, work, stage, limits);

  // 8. Make the new point values meet the boundary conditions.
  if (splits || scheme.safeguard)
    boundary.impose(AdmissibleSet<Law>{law, stage.limits}, stage.new_values, stage.old_values,
                    stage.prescribed_after);
  boundary.close_walls(stage.new_values);
}
} // namespace ActiveFlux::internal
