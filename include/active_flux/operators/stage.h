#pragma once

#include <active_flux/operators/bent_walls.h>
#include <active_flux/operators/flux_splitting.h>
#include <active_flux/operators/outflow.h>
#include <active_flux/operators/products.h>
#include <active_flux/operators/radial.h>
#include <active_flux/operators/reconstruction.h>
#include <active_flux/operators/safeguard/faces.h>
#include <active_flux/operators/safeguard/fluxes.h>
#include <active_flux/operators/safeguard/points.h>
#include <active_flux/operators/sources.h>
#include <active_flux/operators/tracers.h>

namespace ActiveFlux::internal
{

/// Turns the fluxes into new averages. If the safeguard `limits`, it acts before and after that.
template <class Law, class Grid>
void update_averages(const Law &law, const Grid &grid, Workspace<Grid::dimension> &work,
                     const Stage &stage, const bool limits)
{
  const HooksOf<Law, Grid> hooks(law, grid, work, stage);
  work.boundary->seal_walls(work.fluxes);
  if (limits)
    FluxSafeguard(law, grid, work, stage).limit_fluxes();
  if constexpr (Grid::can_bend && ModuleOf<Law>::closes_curved_walls)
    seal_bent_walls(law, hooks, work, stage, limits);
  work.boundary->hold_discharges(work.fluxes, stage.prescribed_during);
  work.grid->join_faces(work.fluxes);
  hooks.advance_averages(limits);
  if constexpr (has_product<Law>)
    add_products(law, grid, work, stage, limits);
  if constexpr (Grid::can_be_radial && has_pressure<Law>)
    if (work.is_radial)
      add_hoop_stress(law, grid, work, stage, limits);
  if (limits)
    PointSafeguard(law, grid, work, stage).limit_points();
}

/// Makes the new point values meet the conditions on the walls and, if it `imposes`, the
/// prescribed states. It leaves out the `Workspace::skipped_points`.
template <class Law>
void meet_conditions(const Law &law, const Workspace<Law::dimension> &work, const Stage &stage,
                     const bool has_sources, const bool imposes)
{
  const auto change = [&] {
    if (has_sources)
      work.boundary->reflect_at_bent_walls(law, stage.new_values, work.skipped_points);
    if (imposes)
      work.boundary->impose(set_of(law, stage.limits), stage.new_values, stage.old_values,
                            stage.prescribed_after, work.skipped_points);
  };
  if (work.tracers)
    work.tracers->meet_conditions(stage, change, imposes);
  else
    change();
  work.boundary->close_walls(stage.new_values);
}

/// One stage of the method, for any law on any grid. `formulas` are a further source, or null.
/// The `hooks` are the parts that the physics module of the law adds.
template <class Law, class Grid>
void take_stage(const Law &law, const SourceFormulas *formulas, const Scheme &scheme,
                const Grid &whole, Workspace<Grid::dimension> &work, const Stage &stage)
{
  const auto &boundary = *work.boundary;
  const bool splits = scheme.evolution == Evolution::flux_splitting;
  const bool is_wide = scheme.order == 6;
  auto sense = FaceInspector<Law, Grid>(law, work, stage);
  const OutflowSides outflow(law, work, stage);

  // 1. Complete the old values: around this rank, and beyond the boundary.
  work.grid->share(stage.old_values);
  const Grid grid = HooksOf<Law, Grid>::part_to_visit(whole, work, stage);
  const HooksOf<Law, Grid> hooks(law, grid, work, stage);
  boundary.continue_solution(stage.old_values);
  hooks.begin_stage();
  outflow.note_cells();

  // 2. Reconstruct the values at the centres of the cells. The paper's 1D scheme does without.
  if (is_wide ? stage.is_first && sense.is_on : splits || sense.is_on || Law::dimension > 1)
    find_centres(grid, work, stage);
  if constexpr (Grid::can_be_wide) {
    if (is_wide && stage.is_first) {
      if constexpr (ModuleOf<Law>::is_well_balanced)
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
    hooks.adjust_proposal();
    if constexpr (has_product<Law>)
      differentiate_solution(grid, work, stage);
    if constexpr (Grid::can_be_radial)
      if (work.is_radial)
        spread_points(law, grid, work, stage);
    if constexpr (Grid::can_bend && ModuleOf<Law>::closes_curved_walls)
      advance_bent_walls(law, grid, work, stage);
    boundary.reflect_at_bent_walls(law, stage.new_values);
    boundary.close_walls(stage.new_values);
    work.constrain(stage.new_values);
  } else {
    hooks.evolve(scheme, sense);
  }

  // 4. Limit the fluxes, update the averages, and limit the point values by them.
  const bool is_troubled = stage.is_sensed && work.take_trouble();
  const bool limits = stage.is_limited && (is_troubled || stage.limits.everywhere);
  update_averages(law, grid, work, stage, limits);
  hooks.finish_transport();
  if (work.tracers)
    work.tracers->follow(stage);

  // 5. Add the sources.
  const bool has_sources = has_source<Law> || formulas != nullptr || work.equation.has_forcing;
  if (has_sources)
    add_sources(law, formulas, grid, work, stage, limits);
  hooks.add_own_source(limits);

  // 6. Meet the boundary conditions. The published operators have done so at the points already.
  outflow.correct_cells([&](const int cell) { return limits ? hooks.closes_outflow(cell) : 0.; });
  // Prescribed states must wait for any viscous terms, or these would move the points off them.
  work.skipped_points = limits ? hooks.own_points() : Array();
  if (splits || scheme.safeguard)
    meet_conditions(law, work, stage, has_sources, !work.equation.has_diffusion);
}
} // namespace ActiveFlux::internal
