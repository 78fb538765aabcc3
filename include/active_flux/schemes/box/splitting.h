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
  BoxSplitting(const Law &law, const Grid &grid) : law(law), grid(grid) {}

  /// `reach` layers of faces around the tile get a flux. The flux at a node is computed anew by
  /// each neighbour, which is quicker than to keep it in arrays that would overflow the cache.
  void propose(const double dt, const int reach) const
  {
    sweep<0>(law, grid, dt, 0);
    sweep<1>(law, grid, dt, reach);
    sweep<2>(law, grid, dt, reach);
  }

private:
  /// The arguments are copies, which no store can change.
  template <int kind>
  ACTIVE_FLUX_KERNEL static void sweep(const Law law, const Grid grid, const double dt,
                                       const int reach)
  {
    const BoxSplitting local(law, grid);
    grid.tile.template for_each_pack<Number>(reach, reach, [&](const int offset) {
      const Place p = {kind, offset};
      const State point = local.moved(p, dt);
      if constexpr (kind > 0)
        grid.fluxes.set(p, local.face_flux(p, 2 - kind));
      grid.new_values.set(p, point);
    });
  }

  State flux_at(const Place &p, const int d) const { return law.flux(grid.node(p))[d]; }

  State face_flux(const Place &p, const int d) const
  {
    return simpson(flux_at(p.along(1 - d, -1), d), flux_at(p, d), flux_at(p.along(1 - d, 1), d));
  }

  /// What direction `d` adds to the rate of change at a point.
  State rate(const Place &p, const int d, const Damping<Law, State> &damping) const
  {
    const auto f = [&](const int halves) { return flux_at(p.along(d, halves), d); };
    const auto q = [&](const int halves) { return grid.node(p.along(d, halves)); };
    if (extends(p.kind, d))
      return grid.inverse_widths[d] * (f(-1) - f(1));
    // The difference of the two end slopes of the flux.
    const State slopes = Number(4.) * (f(1) - f(-1)) - (f(2) - f(-2));
    return (0.5 * grid.inverse_widths[d]) *
           (damping(Grid::Vector::unit(d), kink<State>({q(-2), q(-1), q(0), q(1), q(2)})) - slopes);
  }

  State moved(const Place &p, const double dt) const
  {
    const State q = grid.old_values[p];
    const Damping damping(law, q);
    return q + Number(dt) * (rate(p, 0, damping) + rate(p, 1, damping));
  }

  const Law &law;
  const Grid &grid;
};
} // namespace ActiveFlux::internal
