#pragma once

#include <active_flux/numerics/flux_correction.h>
#include <active_flux/numerics/point_limiter.h>
#include <active_flux/numerics/wave_limiter.h>
#include <active_flux/schemes/grid.h>

namespace ActiveFlux::internal
{
/// Takes the fluxes and new point values that a 2D scheme proposes, limits them near the edges that
/// the sensor has found rough, and updates the averages. doc/safeguard.md gives the argument.
template <class Law, class Grid>
class PlaneSafeguard
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;

public:
  /// How many layers of faces around a tile need a proposed flux. The sensor must see one more.
  static constexpr int reach = Law::is_scalar_law ? 2 : 1;

  PlaneSafeguard(const Law &law, const Grid &grid, const double dt, const Limits &limits)
      : law(law), set{law, limits}, grid(grid), dt(dt)
  {}

  void apply() const
  {
    if (!grid.has_rough_edges() && !set.limits.everywhere)
      return update_averages(grid, dt);
    grid.place_exterior_states();
    find_shocks();
    limit_fluxes();
    if constexpr (Law::is_scalar_law)
      if (set.limits.enforces_bounds)
        keep_bounds();
    update_averages(grid, dt);
    grid.share_cells(grid.new_values);
    limit_points();
  }

private:
  /// The roughness of a cell with a rough edge is the strongest compression at its faces; that of
  /// any other cell is negative.
  ACTIVE_FLUX_KERNEL void find_shocks() const
  {
    grid.for_each_cell(reach + 1, [&](const auto &cell) {
      Number rough(0.);
      grid.for_each_side(cell, [&](const auto &side) { rough += grid.roughness[side.face]; });
      Number shock(0.);
      if (any(rough > Number(0.)))
        grid.for_each_side(cell, [&](const auto &side) {
          shock =
              max(shock, compression<State>({set, grid.old_values[cell], side.normal},
                                            {set, grid.old_values[side.neighbour], side.normal}));
        });
      grid.roughness.set(cell, select(rough > Number(0.), shock, Number(-1.)));
    });
    grid.share_cells(grid.roughness);
  }

  ACTIVE_FLUX_KERNEL void limit_fluxes() const
  {
    grid.for_each_face(reach, [&](const auto &face) {
      const Number shock = max(grid.roughness[face.cells[0]], grid.roughness[face.cells[1]]);
      const auto rough = face.is_inside && shock >= Number(0.);
      if (!any(rough) && !set.limits.everywhere)
        return;
      const Fan<State> fan(set, {set, grid.old_values[face.cells[0]], face.normal},
                           {set, grid.old_values[face.cells[1]], face.normal});
      State flux = grid.fluxes[face.place];
      if (any(rough))
        flux = select(rough, limit_waves(face, flux, fan, shock), flux);
      if constexpr (Law::is_scalar_law) {
        grid.safe_fluxes.set(face.place, fan.flux());
      } else {
        const auto watched = set.limits.everywhere ? face.is_inside : rough;
        flux = blend(fan.flux(), flux,
                     select(watched, admissible_fraction(set, fan, flux), Number(1.)));
      }
      grid.fluxes.set(face.place, flux);
    });
  }

  /// The averages further from the face are not at hand on every mesh, so each cell's far point
  /// stands in for them.
  template <class Face>
  State limit_waves(const Face &face, const State &flux, const Fan<State> &fan,
                    const Number &shock) const
  {
    const State &left = fan.left.q;
    const State &right = fan.right.q;
    const State before = Number(2.) * (grid.old_values[face.far_points[0]] - left);
    const State after = Number(2.) * (grid.old_values[face.far_points[1]] - right);
    const std::array<State, 6> q = {
        left + Number(2.) * before, left + before, left, right, right + after,
        right + Number(2.) * after};
    // The two directions share the room that a cell has in one step.
    return limit_flux(law, flux, q, fan, face.normal, face.depth * (0.5 / dt), shock).value;
  }

  ACTIVE_FLUX_KERNEL void keep_bounds() const
  {
    const auto excess = [&](const auto &face) {
      return grid.fluxes[face] - grid.safe_fluxes[face];
    };
    grid.for_each_cell(2, [&](const auto &cell) {
      GainsAndLosses<Number> sums;
      grid.for_each_side(
          cell, [&](const auto &side) { sums.add((-dt * side.weight) * excess(side.face)); });
      const auto fractions = sums.fractions(
          set, grid.old_values[cell] - Number(dt) * grid.divergence(grid.safe_fluxes, cell));
      grid.gains.set(cell, fractions.gains);
      grid.losses.set(cell, fractions.losses);
    });
    grid.share_cells(grid.gains);
    grid.share_cells(grid.losses);
    grid.for_each_face(1, [&](const auto &face) {
      const State change = excess(face.place);
      const auto allowed = [&](const auto &cell, const State &gain) {
        return GainsAndLosses<Number>{grid.gains[cell], grid.losses[cell]}.applying_to(gain);
      };
      const Number fraction = min(allowed(face.cells[0], -change), allowed(face.cells[1], change));
      grid.fluxes.set(face.place, blend(grid.safe_fluxes[face.place], grid.fluxes[face.place],
                                        select(face.is_inside, fraction, Number(1.))));
    });
  }

  ACTIVE_FLUX_KERNEL void limit_points() const
  {
    grid.for_each_point([&](const auto &point, const Mask<Number> &is_inside) {
      Mask<Number> rough(false);
      grid.for_each_cell_at(point, [&](const auto &cell, const Number &) {
        rough = rough || grid.roughness[cell] >= Number(0.);
      });
      auto watched = rough || Mask<Number>(set.limits.everywhere);
      if constexpr (Law::is_scalar_law)
        watched = rough || !set.contains(grid.new_values[point]);
      watched = watched && is_inside;
      if (!any(watched))
        return;

      Surroundings<Law, State> surroundings(set);
      grid.for_each_cell_at(point, [&](const auto &cell, const Number &weight) {
        surroundings.add(grid.new_values[cell], weight);
      });
      const State proposed = grid.new_values[point];
      const auto [value, was_changed] = surroundings.limit(proposed, rough);
      grid.new_values.set(point, select(watched, value, proposed));
      grid.mark(point, watched && was_changed && set.is_noticeable(value - proposed));
    });
  }

  const Law &law;
  AdmissibleSet<Law> set;
  const Grid &grid;
  double dt;
};

/// Completes a step for which the grid holds the proposed fluxes and point values.
template <class Law, class Grid>
void finish_plane_step(const Law &law, const bool safeguard, const Grid &grid, const double dt,
                       const Limits &limits)
{
  if (safeguard)
    PlaneSafeguard(law, grid, dt, limits).apply();
  else
    update_averages(grid, dt);
}
} // namespace ActiveFlux::internal
