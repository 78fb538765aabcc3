#pragma once

#include <active_flux/numerics/sensor.h>
#include <active_flux/numerics/wave_limiter.h>
#include <active_flux/operators/balance/shores.h>
#include <active_flux/operators/safeguard/correction.h>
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

public:
  FluxSafeguard(const Law &law, const Grid &grid, Workspace<dim> &work, const Stage &stage)
      : set{law, stage.limits}, grid(grid), u(work, stage), given(work.given), work(work),
        stage(stage)
  {}

  void limit_fluxes() const
  {
    work.boundary->clear_faces(work.trouble);
    std::vector<double> thrusts;
    work.boundary->place_prescribed(set, stage.old_values, stage.prescribed_during,
                                    work.given.shore, thrusts);
    std::vector<Components> proposed;
    if constexpr (is_balanced<Law>)
      work.boundary->for_each_prescribed_face([&](const int slot, const auto &, const auto &) {
        proposed.push_back(work.fluxes.read(slot));
      });
    tilt_coarse_ghosts(set, *work.grid, stage.old_values, stage.old_values);
    inspect_cells();
    grid.for_each_face([*this](const auto &face) { this->limit_flux_at(face); });
    if constexpr (has_shores<Law>) {
      find_shore_fluxes(set.law, grid, work, stage);
      narrow_outflows(set.law, grid, work, stage);
    }
    take_godunov_fluxes(thrusts.data(), proposed.data());
    if constexpr (Law::is_scalar_law)
      if (set.limits.enforces_bounds())
        keep_bounds();
  }

private:
  template <class Place>
  State seen_from(const FieldsOf<Law, Number> &fields, const typename Grid::States &values,
                  const Place &place) const
  {
    return streamed(set.law, values[place], given[place], fields);
  }

  /// Finds the troubled cells, and the curvature in all.
  void inspect_cells() const
  {
    grid.for_each_cell([*this](const auto &cell) {
      Number trouble(Trouble::none);
      const State average = u.old_values[cell];
      const auto fields = given[cell];
      const auto beyond = [&](const auto &side) {
        return this->seen_from(fields, u.old_values, side.neighbour);
      };
      State curvature = State::zero();
      auto is_at_shore = given.is_shallow(cell);
      grid.for_each_side(cell, [&](const auto &side) {
        trouble = max(trouble, u.trouble[side.face]);
        // A grid may fill up its lists with sides that have no weight.
        const auto counts = abs(side.weight) > Number(0.);
        curvature += select(counts, beyond(side) - average, State::zero());
        is_at_shore = is_at_shore || (counts && given.is_shallow(side.neighbour));
      });
      u.curvature.set(cell, curvature);
      if constexpr (has_shores<Law>) {
        trouble = select(is_at_shore, Number(Trouble::all_waves), trouble);
        given.near_shore.set(cell, select(is_at_shore, Number(1.), Number(0.)));
      }

      const auto is_troubled = trouble > Number(Trouble::shear);
      const auto &law = law_at(set.law, fields);
      const auto here = set_of(law, set.limits);
      Number strongest(0.);
      if (any(is_troubled && !given.is_shallow(cell)))
        grid.for_each_side(cell, [&](const auto &side) {
          strongest = max(strongest, compression<State>({here, average, side.normal},
                                                        {here, beyond(side), side.normal}));
        });
      if constexpr (has_shores<Law>)
        strongest = select(given.is_shallow(cell), Number(0.), strongest);
      u.compression.set(cell, select(is_troubled, strongest, trouble + untroubled));
    });
    work.share_cell_numbers(work.compression);
    work.boundary->allow_slopes_at_bent_walls(stage.old_values, work.curvature);
    work.grid->share_cells(work.curvature);
  }

  template <class Face>
  void limit_flux_at(const Face &face) const
  {
    const Number shock = max(u.compression[face.cells[0]], u.compression[face.cells[1]]);
    const auto in_use =
        face.in_use && !(given.is_shallow(face.cells[0]) || given.is_shallow(face.cells[1]));
    const auto is_troubled = in_use && shock > Number(untroubled);
    if (!any(is_troubled) && !set.limits.everywhere)
      return;
    const auto fields = given.at_face(face);
    const auto &law = law_at(set.law, fields);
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
    if constexpr (Law::is_scalar_law) {
      u.safe_fluxes.set(face.place, first_order.flux());
    } else {
      const auto is_guarded = set.limits.everywhere ? in_use : is_troubled && shock >= Number(0.);
      if (any(is_guarded))
        flux = blend(first_order.flux(), flux,
                     admissible_fraction(here, first_order, flux, is_guarded));
    }
    u.fluxes.set(face.place, flux);
  }

  /// A troubled cell gets the exact flux of its Riemann problem with a prescribed state. A shallow
  /// one gets the next of the `thrusts` with it. A balanced law lists the `proposed` fluxes of
  /// these faces.
  void take_godunov_fluxes(const double *thrusts, const Components *proposed) const
  {
    work.boundary->for_each_prescribed_face([&](const int slot, const auto &face,
                                                const auto &normal) {
      [[maybe_unused]] const Components *own = is_balanced<Law> ? proposed++ : nullptr;
      if (work.compression(face.inner_cell, 0) < 0.)
        return;
      const auto fields_at = [&](const int i) { return work.boundary->template fields_at<Law>(i); };
      const bool is_shallow = has_shores<Law> && work.given.shore(face.inner_cell, 0) > 0.;
      [[maybe_unused]] const double thrust = is_shallow ? *thrusts++ : 0.;
      auto fields = fields_at(is_shallow ? face.inner_cell : slot);
      if constexpr (Law::is_scalar_law && Law::n_given_fields > 0)
        fields = (face.orientation * work.given.crossing_speeds(slot, 0)) * normal;
      const auto &law = law_at(set.law, fields);
      const auto at = [&](const int cell) {
        return carried(set.law, to_values<Law::n_components>(stage.old_values.read(cell)),
                       fields_at(cell), fields);
      };
      const auto inner = at(face.inner_cell);
      const auto beyond = at(face.exterior_cell);
      // On a slope, the first order of this flux would keep the cell troubled for good.
      const bool is_near_shore = has_shores<Law> && work.given.near_shore(face.inner_cell, 0) > 0.;
      if constexpr (is_balanced<Law>)
        if (!is_near_shore && !set.limits.everywhere && is_gentle_jump(set, inner, beyond) &&
            is_gentle_jump(set, inner, at(slot)))
          return work.fluxes.write(slot, *own);
      const auto outward = godunov_flux(set_of(law, set.limits), inner, beyond, normal);
      // The problem may have no admissible solution, as for the p-system.
      const auto loss = outward - along(law.flux(inner), normal);
      if (!Law::is_scalar_law && !set.contains(inner - (0.5 * set.limits.crossing_time()) * loss))
        return;
      if constexpr (has_shores<Law>)
        if (is_shallow)
          work.given.thrusts[0](slot, 0) = work.given.thrusts[1](slot, 0) =
              films_in(set.law, stage)
                  .felt(thrust, normal, inner[0], law.to_primitive(inner).template part<dim>(1));
      const Components flux = to_components(face.orientation * outward);
      work.fluxes.write(slot, flux);
      if constexpr (Law::is_scalar_law)
        work.safe_fluxes.write(slot, flux);
    });
  }

  /// The flux correction of Zalesak (1979) keeps a scalar within its bounds.
  void keep_bounds() const
  {
    work.grid->join_corrections(work.fluxes, work.safe_fluxes, work.cancelled);
    grid.for_each_cell([*this](const auto &cell) {
      GainsAndLosses<Number> sums;
      grid.for_each_side(cell, [&](const auto &side) {
        add_correction<Grid>(sums, work, side, u.dt,
                             (u.fluxes[side.face] - u.safe_fluxes[side.face])[0]);
      });
      const auto fractions = sums.fractions(
          set, u.old_values[cell] - Number(u.dt) * grid.divergence(u.safe_fluxes, cell));
      u.gains.set(cell, fractions.gains);
      u.losses.set(cell, fractions.losses);
    });
    correct_fluxes(grid, work, u.fluxes, u.safe_fluxes, work.gains, work.losses);
  }

  AdmissibleSet<Law> set;
  Grid grid;
  Fields<Grid> u;
  Given<Law, Grid> given;
  Workspace<dim> &work;
  const Stage &stage;
};
} // namespace ActiveFlux::internal
