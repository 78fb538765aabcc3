#pragma once

#include <active_flux/numerics/wave_limiter.h>
#include <active_flux/operators/hooks.h>
#include <active_flux/operators/safeguard/ghosts.h>

namespace ActiveFlux::internal
{
/// Limits the fluxes that an operator has proposed: near troubled faces
/// against oscillations, and wherever needed for admissibility. doc/safeguard.md has the argument.
template <class Law, class Grid>
class FluxSafeguard
{
  static constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using Hooks = HooksOf<Law, Grid>;

public:
  FluxSafeguard(const Law &law, const Grid &grid, Workspace<dim> &work, const Stage &stage)
      : set(set_of(law, stage.limits)), grid(grid), u(work, stage), given(work.given),
        hooks(law, grid, work, stage), work(work), stage(stage)
  {}

  void limit_fluxes() const
  {
    work.boundary->clear_faces(work.trouble);
    if constexpr (Hooks::spares_gentle_sides)
      GentleSides(set.law, work, stage).note_fluxes();
    hooks.before_flux_limiter();
    work.boundary->place_prescribed(
        set, stage.old_values, stage.prescribed_during,
        [&](auto &problem) { hooks.adjust_problem(problem); }, work.on_boundary);
    work.boundary->mirror_at_viscous_walls(stage.old_values);
    tilt_coarse_ghosts(set, *work.grid, stage.old_values, stage.old_values);
    inspect_cells();
    grid.for_each_face([*this](const auto &face) { this->limit_flux_at(face); });
    hooks.set_own_fluxes();
    for (const PrescribedFace<dim> &face : work.boundary->prescribed_faces)
      if (limits_all_waves(work.compression(face.cells.inner_cell, 0)))
        hooks.close_face(face);
    hooks.after_flux_limiter();
  }

private:
  template <class Place>
  State seen_from(const FieldsOf<Law, Number> &fields, const typename Grid::States &values,
                  const Place &place) const
  {
    return ModuleOf<Law>::compared(set.law, values[place], given[place], fields);
  }

  /// Finds the troubled cells, and the curvature in all.
  void inspect_cells() const
  {
    grid.for_each_cell([*this](const auto &cell) {
      const auto is_owned = hooks.owns(cell);
      if (Hooks::owns_cells && all(is_owned))
        return u.compression.set(cell, Number(0.));
      Number trouble(Trouble::none);
      const State average = u.old_values[cell];
      const auto fields = given[cell];
      const auto beyond = [&](const auto &side) {
        return this->seen_from(fields, u.old_values, side.neighbour);
      };
      State curvature = State::zero();
      auto touches_owned = is_owned;
      grid.for_each_side(cell, [&](const auto &side) {
        trouble = max(trouble, u.trouble[side.face]);
        // A grid may fill up its lists with sides that have no weight.
        const auto counts = abs(side.weight) > Number(0.);
        curvature += select(counts, beyond(side) - average, State::zero());
        touches_owned = touches_owned || (counts && hooks.owns(side.neighbour));
      });
      u.curvature.set(cell, curvature);
      if constexpr (Hooks::owns_cells)
        trouble = select(touches_owned, Number(Trouble::all_waves), trouble);

      const auto is_troubled = trouble > Number(Trouble::shear);
      const auto &law = law_at(set.law, fields);
      const auto here = set_of(law, set.limits);
      Number strongest(0.);
      if (any(is_troubled && !is_owned))
        grid.for_each_side(cell, [&](const auto &side) {
          strongest = max(strongest, compression<State>({here, average, side.normal},
                                                        {here, beyond(side), side.normal}));
        });
      if constexpr (Hooks::owns_cells)
        strongest = select(is_owned, Number(0.), strongest);
      u.compression.set(cell, select(is_troubled, strongest, trouble + Compression::untroubled));
    });
    work.share_cell_numbers(work.compression);
    work.boundary->allow_slopes_at_bent_walls(stage.old_values, work.curvature);
    work.grid->share_cells(work.curvature);
  }

  template <class Face>
  void limit_flux_at(const Face &face) const
  {
    const Number shock = max(u.compression[face.cells[0]], u.compression[face.cells[1]]);
    const auto in_use = face.in_use && !(hooks.owns(face.cells[0]) || hooks.owns(face.cells[1]));
    const auto is_troubled = in_use && limits_any_wave(shock);
    if (!any(is_troubled) && !set.limits.everywhere)
      return;
    const auto fields = hooks.fields_at_face(face);
    const auto &law = law_at(set.law, fields, u.old_values[face.place]);
    const auto here = set_of(law, set.limits);
    const auto at = [&](const auto &place) { return seen_from(fields, u.old_values, place); };
    const LaxFriedrichs<State> first_order(here, {here, at(face.cells[0]), face.normal},
                                           {here, at(face.cells[1]), face.normal});
    State flux = u.fluxes[face.place];
    if (any(is_troubled)) {
      const Number mesh_speed = face.depth * (1. / u.dt);
      const std::array far_points = {at(face.far_points[0]), at(face.far_points[1])};
      flux = select(is_troubled,
                    limit_flux(law, flux, far_points, first_order, face.normal, mesh_speed, shock),
                    flux);
    }
    const auto is_guarded = set.limits.everywhere ? in_use : is_troubled && limits_all_waves(shock);
    u.fluxes.set(face.place, hooks.guard_flux(face.place, here, first_order, flux, is_guarded));
  }

  AdmissibleSet<Law> set;
  Grid grid;
  Fields<Grid> u;
  Given<Law, Grid> given;
  Hooks hooks;
  Workspace<dim> &work;
  const Stage &stage;
};
} // namespace ActiveFlux::internal
