#pragma once

#include <active_flux/grids/grid.h>
#include <active_flux/numerics/flux_correction.h>
#include <active_flux/numerics/point_limiter.h>
#include <active_flux/numerics/sensor.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// Limits the fluxes and the new point values that an operator has proposed: near troubled faces
/// against oscillations, and wherever needed for admissibility. doc/safeguard.md has the argument.
template <class Law, class Grid>
class Safeguard
{
  static constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using State = typename Grid::State;

public:
  Safeguard(const Law &law, const Grid &grid, Workspace<dim> &work, const Stage &stage)
      : set{law, stage.limits}, grid(grid), u(work, stage), work(work), stage(stage)
  {}

  /// The function that looks for trouble at the stencil of a face, if the safeguard `is_on`.
  auto sensor(const bool is_on) const
  {
    return [is_on, sensor = Sensor<Law>(set.law, set.limits), troubled = u.troubled_faces,
            &has_troubled_faces = work.has_troubled_faces](const auto &face) {
      if (!is_on)
        return;
      const auto [normal, across, change_along, kink] = face.profile();
      const auto is_troubled =
          sensor.is_troubled(normal, across, change_along, kink) && face.in_use;
      troubled.set(face.place, select(is_troubled, Number(1.), Number(0.)));
      if (any(is_troubled))
        set_flag(has_troubled_faces);
    };
  }

  /// Once all faces have met the sensor: whether there is anything to limit, on any rank.
  bool is_needed() const
  {
    const bool is_troubled = work.has_troubled_faces.exchange(false);
    return set.limits.everywhere || work.grid->ranks().any(is_troubled);
  }

  void limit_fluxes() const
  {
    work.boundary->clear_faces(work.troubled_faces);
    work.boundary->place_prescribed(set, stage.old_values, stage.prescribed_during);
    inspect_cells();
    grid.for_each_face([*this](const auto &face) { this->limit_flux_at(face); });
    if constexpr (Law::is_scalar_law)
      if (set.limits.enforces_bounds())
        keep_bounds();
  }

  /// This needs the new averages.
  void limit_points() const
  {
    work.grid->share_cells(stage.new_values);
    work.boundary->mirror_cells(stage.new_values);
    work.boundary->mirror_cells(work.curvature);
    grid.for_each_face([*this](const auto &face) {
      const auto for_each_cell = [&](const auto &f) {
        unroll<2>([&](const int side) { f(face.cells[side], Number(0.5)); });
      };
      limit_point(face.place, face.in_use, for_each_cell,
                  [&](const State &mean) { return WaveBasis(set.law, mean, face.normal); });
    });
    // Corners look at the cells inside alone, since a curved wall has no single mirror image.
    work.boundary->copy_cells(stage.new_values);
    work.boundary->copy_cells(work.curvature);
    grid.for_each_corner([*this](const auto &point, const Mask<Number> &in_use) {
      limit_point(
          point, in_use, [&](const auto &f) { grid.for_each_cell_at(point, f); },
          [&](const State &mean) { return PrimitiveBasis(set.law, mean); });
    });
  }

private:
  /// Finds the troubled cells, and the curvature in all.
  void inspect_cells() const
  {
    grid.for_each_cell([*this](const auto &cell) {
      Number n_troubled(0.);
      const State average = u.old_values[cell];
      State curvature = State::zero();
      grid.for_each_side(cell, [&](const auto &side) {
        n_troubled += u.troubled_faces[side.face];
        // A grid may fill up its lists with sides that have no weight.
        curvature += select(abs(side.weight) > Number(0.), u.old_values[side.neighbour] - average,
                            State::zero());
      });
      u.curvature.set(cell, curvature);

      const auto is_troubled = n_troubled > Number(0.);
      Number strongest(0.);
      if (any(is_troubled))
        grid.for_each_side(cell, [&](const auto &side) {
          strongest =
              max(strongest, compression<State>({set, average, side.normal},
                                                {set, u.old_values[side.neighbour], side.normal}));
        });
      u.compression.set(cell, select(is_troubled, strongest, Number(-1.)));
    });
    work.share_cell_numbers(work.compression);
    work.grid->share_cells(work.curvature);
  }

  template <class Face>
  void limit_flux_at(const Face &face) const
  {
    const Number shock = max(u.compression[face.cells[0]], u.compression[face.cells[1]]);
    const auto is_troubled = face.in_use && shock >= Number(0.);
    if (!any(is_troubled) && !set.limits.everywhere)
      return;
    const LaxFriedrichs<State> first_order(set, {set, u.old_values[face.cells[0]], face.normal},
                                           {set, u.old_values[face.cells[1]], face.normal});
    State flux = u.fluxes[face.place];
    if (any(is_troubled)) {
      const Number mesh_speed = face.depth * (1. / u.dt);
      const std::array far_points = {u.old_values[face.far_points[0]],
                                     u.old_values[face.far_points[1]]};
      flux = select(
          is_troubled,
          limit_flux(set.law, flux, far_points, first_order, face.normal, mesh_speed, shock), flux);
    }
    if constexpr (Law::is_scalar_law) {
      u.safe_fluxes.set(face.place, first_order.flux());
    } else {
      const auto is_guarded = set.limits.everywhere ? face.in_use : is_troubled;
      flux =
          blend(first_order.flux(), flux, admissible_fraction(set, first_order, flux, is_guarded));
    }
    u.fluxes.set(face.place, flux);
  }

  /// The flux correction of Zalesak (1979) keeps a scalar within its bounds.
  void keep_bounds() const
  {
    grid.for_each_cell([*this](const auto &cell) {
      GainsAndLosses<Number> sums;
      grid.for_each_side(cell, [&](const auto &side) {
        sums.add((-u.dt * side.weight) * (u.fluxes[side.face] - u.safe_fluxes[side.face]));
      });
      const auto fractions = sums.fractions(
          set, u.old_values[cell] - Number(u.dt) * grid.divergence(u.safe_fluxes, cell));
      u.gains.set(cell, fractions.gains);
      u.losses.set(cell, fractions.losses);
    });
    work.share_cell_numbers(work.gains);
    work.share_cell_numbers(work.losses);
    // A prescribed state is not updated, so it can give and take anything.
    work.boundary->for_each_prescribed_face(
        [&](int, const int slot) { work.gains(slot, 0) = work.losses(slot, 0) = 1.; });
    grid.for_each_face([*this](const auto &face) {
      const State flux = u.fluxes[face.place];
      const State safe = u.safe_fluxes[face.place];
      const auto allowed = [&](const auto &cell, const State &gain) {
        return GainsAndLosses<Number>{u.gains[cell], u.losses[cell]}.applying_to(gain);
      };
      u.fluxes.set(face.place, blend(safe, flux,
                                     min(allowed(face.cells[0], safe - flux),
                                         allowed(face.cells[1], flux - safe))));
    });
  }

  /// Near trouble, a point value is held between the new averages around it, which keeps a jump
  /// from freezing between two supersonic streams. Then it is drawn towards their mean, which is
  /// admissible, until it is so too.
  template <class Place, class Cells, class MakeBasis>
  void limit_point(const Place &point, const Mask<Number> &in_use, const Cells &for_each_cell,
                   const MakeBasis &basis_at) const
  {
    Number shock(-1.);
    for_each_cell(
        [&](const auto &cell, const Number &) { shock = max(shock, u.compression[cell]); });
    const auto is_troubled = in_use && shock >= Number(0.);
    auto is_guarded = set.limits.everywhere ? in_use : is_troubled;
    if constexpr (Law::is_scalar_law)
      is_guarded = is_troubled || (in_use && !set.contains(u.new_values[point]));
    if (!any(is_guarded))
      return;

    State mean = State::zero();
    for_each_cell(
        [&](const auto &cell, const Number &weight) { mean += weight * u.new_values[cell]; });
    const State proposed = u.new_values[point];
    State value = proposed;
    auto was_changed = is_troubled;
    if (any(is_troubled)) {
      const auto basis = basis_at(mean);
      PointBounds bounds(basis, mean);
      for_each_cell([&](const auto &cell, const Number &) {
        bounds.add(u.new_values[cell], u.curvature[cell]);
      });
      const Limited<State> limited = bounds.limit(proposed);
      was_changed = was_changed && limited.was_changed;
      value = select(was_changed, limited.value, proposed);
    }

    // The cells can only raise the cap on the speed, so most points need not ask them.
    Number cap = speed_cap(set.law, mean);
    if (any(is_guarded && !set.allows(mean, value - mean, cap))) {
      for_each_cell([&](const auto &cell, const Number &) {
        cap = max(cap, speed_cap(set.law, u.new_values[cell]));
      });
      const auto is_drawn = is_guarded && !set.allows(mean, value - mean, cap);
      value = blend(mean, value, set.fraction(mean, value - mean, cap, is_drawn));
      was_changed = was_changed || is_drawn;
    }
    u.new_values.set(point, value);
    if (const auto is_marked = was_changed && set.is_noticeable(value - proposed); any(is_marked)) {
      set_marks<Number>(&work.limited[grid.first_slot(point)], is_marked);
      set_flag(work.has_limited_points);
    }
  }

  AdmissibleSet<Law> set;
  Grid grid;
  Fields<Grid> u;
  Workspace<dim> &work;
  const Stage &stage;
};
} // namespace ActiveFlux::internal
