#pragma once

#include <active_flux/operators/balance/forces.h>
#include <active_flux/operators/bent_walls.h>
#include <active_flux/operators/evolution/line.h>
#include <active_flux/operators/evolution/plane.h>
#include <active_flux/operators/flux_splitting.h>
#include <active_flux/operators/radial.h>
#include <active_flux/operators/reconstruction.h>
#include <active_flux/operators/safeguard/faces.h>
#include <active_flux/operators/safeguard/fluxes.h>
#include <active_flux/operators/safeguard/points.h>
#include <active_flux/operators/sources.h>
#include <active_flux/operators/tracers.h>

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
    work.constrain(work.half_values);
    work.constrain(stage.new_values);
  };
  constexpr bool is_homogeneous = !has_source<Law> && Law::n_given_fields == 0;
  if constexpr (Law::dimension == 1 && Grid::is_block && Law::has_eigenvectors && is_homogeneous) {
    evolve_points(law, scheme, ties, grid, u);
    apply_conditions(AdmissibleSet<Law>{law, stage.limits});
    integrate_prescribed_fluxes(law, work, stage);
    sense.look_at_all_faces(grid);
  } else if constexpr (Law::dimension == 2 && Law::is_scalar_law && is_homogeneous) {
    // Its characteristics reach the images of ghosts in coarser cells, which the centres complete.
    if (work.grid->layout.topology->levels)
      work.boundary->continue_solution(stage.old_values);
    follow_characteristics(law, {scheme.entropy_fix, ties}, grid, u);
    apply_conditions(AdmissibleSet<Law>{law, stage.limits});
    integrate_fluxes(law, grid, u, sense);
  }
}

/// Turns the fluxes into new averages. If the safeguard `limits`, it acts before and after that.
template <class Law, class Grid>
void update_averages(const Law &law, const Grid &grid, Workspace<Grid::dimension> &work,
                     const Stage &stage, const bool limits)
{
  const Fields<Grid> u(work, stage);
  work.boundary->seal_walls(work.fluxes);
  if (limits)
    FluxSafeguard(law, grid, work, stage).limit_fluxes();
  if constexpr (Grid::can_bend && !Law::is_scalar_law)
    seal_bent_walls(law, work, stage, limits);
  work.grid->join_faces(work.fluxes);
  if constexpr (is_balanced<Law>)
    grid.for_each_cell([forces = Forces(law, grid, work, stage, limits)](const auto &cell) {
      forces.advance(cell);
    });
  else
    grid.for_each_cell([=](const auto &cell) {
      u.advance(cell, u.old_values[cell], -grid.divergence(u.fluxes, cell));
    });
  if constexpr (Grid::can_be_radial && has_pressure<Law>)
    if (work.is_radial)
      add_hoop_stress(law, grid, work, stage, limits);
  if (limits)
    PointSafeguard(law, grid, work, stage).limit_points();
}

/// Makes the new point values meet the boundary conditions. Those that the safeguard has set at a
/// shore, if it `limits`, follow the averages there.
template <class Law>
void meet_conditions(const Law &law, const Workspace<Law::dimension> &work, const Stage &stage,
                     const bool limits, const bool has_sources)
{
  const auto impose = [&] {
    if (has_sources)
      work.boundary->reflect_at_bent_walls(law, stage.new_values,
                                           limits ? work.given.shore : Array());
    work.boundary->impose(set_of(law, stage.limits), stage.new_values, stage.old_values,
                          stage.prescribed_after, limits ? work.given.shore : Array());
  };
  if (work.tracers)
    work.tracers->meet_conditions(stage, impose);
  else
    impose();
  work.boundary->close_walls(stage.new_values);
}

/// One stage of the method, for any law on any grid. `formulas` are a further source, or null.
template <class Law, class Grid>
void take_stage(const Law &law, const SourceFormulas *formulas, const Scheme &scheme,
                const Grid &grid, Workspace<Grid::dimension> &work, const Stage &stage)
{
  const auto &boundary = *work.boundary;
  const bool splits = scheme.evolution == Evolution::flux_splitting;
  const bool is_wide = scheme.order == 6;
  auto sense = FaceInspector<Law, Grid>(law, work, stage);

  // 1. Complete the old values: around this rank, and beyond the boundary.
  work.grid->share(stage.old_values);
  boundary.continue_solution(stage.old_values);
  if constexpr (has_shores<Law>)
    if (stage.is_sensed)
      find_shallow_cells(grid, work, stage);
  if constexpr (has_energy<Law>)
    note_tilt_energy(law, grid, work, stage);

  // 2. Reconstruct the values at the centres of the cells. The paper's 1D scheme does without.
  if (is_wide ? stage.is_first && sense.is_on : splits || sense.is_on || Law::dimension > 1)
    find_centres(grid, work, stage);
  if constexpr (Grid::can_be_wide) {
    if (is_wide && stage.is_first) {
      if constexpr (is_balanced<Law>)
        find_field_centres<Law>(grid.narrow(), work);
      sense.look_at_all_faces(grid);
      sense.is_on = false;
      choose_wide_cells(law, grid, work, stage);
    }
    if (is_wide)
      find_wide_centres(grid, work, stage);
  }

  // 3. Propose new point values and fluxes, and look for troubled faces on the way.
  if (work.tracers)
    work.tracers->propose(stage);
  if (splits) {
    split_fluxes(law, grid, work, stage, sense);
    if constexpr (Grid::can_be_radial)
      if (work.is_radial)
        spread_points(law, grid, work, stage);
    if constexpr (Grid::can_bend && !Law::is_scalar_law)
      advance_bent_walls(law, grid, work, stage);
    boundary.reflect_at_bent_walls(law, stage.new_values);
    boundary.close_walls(stage.new_values);
    work.constrain(stage.new_values);
  } else {
    evolve(law, scheme, grid, work, stage, sense);
  }

  // 4. Limit the fluxes, update the averages, and limit the point values by them.
  const bool is_troubled = stage.is_sensed && work.take_trouble();
  const bool limits = stage.is_limited && (is_troubled || stage.limits.everywhere);
  update_averages(law, grid, work, stage, limits);
  if constexpr (has_energy<Law>)
    settle_tilt_energy(law, grid, work, stage);
  if (work.tracers)
    work.tracers->follow(stage);

  // 5. Add the sources.
  const bool has_sources = has_source<Law> || formulas != nullptr;
  if (has_sources || work.given.has_friction)
    add_sources(law, formulas, grid, work, stage, limits);

  // 6. Meet the boundary conditions, which the published operators have done already.
  if (splits || scheme.safeguard)
    meet_conditions(law, work, stage, limits, has_sources);
}
} // namespace ActiveFlux::internal
