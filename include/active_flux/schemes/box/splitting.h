#pragma once

#include <active_flux/numerics/flux_splitting.h>
#include <active_flux/schemes/box/grid.h>

namespace ActiveFlux::internal
{
/// Proposes the fluxes and point values of a forward Euler stage of flux splitting on a 2D tile.
template <class Law, class Grid>
class BoxSplitting
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using Place = typename Grid::Place;

public:
  BoxSplitting(const Law &law, const Grid &grid)
      : law(law),
        grid(grid), node_fluxes{{{grid.tile.scratch_states(4)}, {grid.tile.scratch_states(8)}}}
  {}

  /// `reach` layers of faces around the tile get a flux.
  void propose(const double dt, const int reach) const
  {
    find_fluxes(reach);
    move_points(dt);
  }

private:
  ACTIVE_FLUX_KERNEL void find_fluxes(const int reach) const
  {
    grid.tile.template for_each_pack<Number>(reach, reach + 1, [&](const int offset) {
      unroll<4>([&](const int kind) {
        const Place p = {kind, offset};
        const auto flux = law.flux(grid.node(p));
        unroll<2>([&](const int d) { node_fluxes[d].set(p, flux[d]); });
      });
    });
    grid.for_each_midpoint(reach, [&](const Place &p, const int d) {
      const auto &f = node_fluxes[d];
      grid.fluxes.set(p, simpson(f[p.along(1 - d, -1)], f[p], f[p.along(1 - d, 1)]));
    });
  }

  /// What direction `d` adds to the rate of change at a point.
  State rate(const Place &p, const int d, const Damping<Law, State> &damping) const
  {
    const auto f = [&](const int halves) { return node_fluxes[d][p.along(d, halves)]; };
    const auto q = [&](const int halves) { return grid.node(p.along(d, halves)); };
    if (extends(p.kind, d))
      return grid.inverse_widths[d] * (f(-1) - f(1));
    const State kink = end_slope(q(0), q(-1), q(-2)) + end_slope(q(0), q(1), q(2));
    // The difference of the two end slopes of the flux.
    const State slopes = Number(4.) * (f(1) - f(-1)) - (f(2) - f(-2));
    return (0.5 * grid.inverse_widths[d]) * (damping(Grid::Vector::unit(d), kink) - slopes);
  }

  ACTIVE_FLUX_KERNEL void move_points(const double dt) const
  {
    grid.tile.template for_each_pack<Number>(0, 0, [&](const int offset) {
      unroll<3>([&](const int kind) {
        const Place p = {kind, offset};
        const State q = grid.old_values[p];
        const Damping damping(law, q);
        grid.new_values.set(p, q + Number(dt) * (rate(p, 0, damping) + rate(p, 1, damping)));
      });
    });
  }

  const Law &law;
  const Grid &grid;
  std::array<typename Grid::States, 2> node_fluxes;
};
} // namespace ActiveFlux::internal
