#pragma once

#include <active_flux/numerics/fixpoint.h>
#include <active_flux/numerics/plane_reconstruction.h>
#include <active_flux/schemes/box/grid.h>

namespace ActiveFlux::internal
{
/// Proposes the fluxes and point values of a step with the fixpoint operator on a 2D tile.
template <class Law, class Grid>
class BoxFixpoint
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using Place = typename Grid::Place;

public:
  BoxFixpoint(const Law &law, const Grid &grid, const FixpointOptions options)
      : halves{grid.tile.scratch_states(3)}, law(law), grid(grid),
        options(options), mean_fluxes{
                              {{grid.tile.scratch_states(6)}, {grid.tile.scratch_states(9)}}}
  {}

  /// `reach` layers of faces around the tile are to get a flux.
  ACTIVE_FLUX_KERNEL void move_points(const double dt, const int reach) const
  {
    move_points<0>(dt, reach);
    move_points<1>(dt, reach);
    move_points<2>(dt, reach);
  }

  /// Simpson's rule in time and along each face.
  ACTIVE_FLUX_KERNEL void find_fluxes(const int reach) const
  {
    grid.tile.template for_each_pack<Number>(reach, reach + 1, [&](const int offset) {
      unroll<3>([&](const int kind) {
        const Place p = grid.place(kind, offset);
        const auto flux = mean_flux(law, grid.old_values[p], halves[p], grid.new_values[p]);
        unroll<2>([&](const int d) { mean_fluxes[d].set(p, flux[d]); });
      });
    });
    grid.for_each_midpoint(reach, [&](const Place &p, const int d, const Mask<Number> &) {
      const auto &f = mean_fluxes[d];
      grid.fluxes.set(p, simpson(f[p.along(1 - d, -1)], f[p], f[p.along(1 - d, 1)]));
    });
  }

  /// The point values in the middle of the step.
  typename Grid::States halves;

private:
  template <int kind>
  void move_points(const double dt, const int reach) const
  {
    grid.tile.template for_each_pack<Number>(reach, reach + 1, [&](const int offset) {
      const Place p = grid.place(kind, offset);
      const auto node = [&](const int i, const int j) { return grid.node(p.moved(i, j)); };
      const BoxPatch<extends(kind, 0) ? 3 : 5, extends(kind, 1) ? 3 : 5, Number> q0(
          [&](const int i, const int j) { return node(i, j)[0]; }, grid.inverse_widths);
      const std::array<State, 4> starts = {node(2, 0), node(-2, 0), node(0, 2), node(0, -2)};
      halves.set(p, fixpoint(law, q0, node(0, 0), starts, Number(0.5 * dt), options));
      grid.new_values.set(p, fixpoint(law, q0, node(0, 0), starts, Number(dt), options));
    });
  }

  const Law &law;
  const Grid &grid;
  FixpointOptions options;
  std::array<typename Grid::States, 2> mean_fluxes;
};
} // namespace ActiveFlux::internal
