#pragma once

#include <active_flux/numerics/flux_splitting.h>
#include <active_flux/numerics/roughness.h>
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

  /// `reach` layers of faces around the tile get a flux and meet the sensor. The flux at a node is
  /// computed anew by each neighbour, which is quicker than to fetch it from the third cache.
  void propose(const EdgeSensor<Law> &sensor, const double dt, const int reach) const
  {
    grid.tile.has_rough_edges = false;
    sweep<0>(law, grid, sensor, dt, 0);
    sweep<1>(law, grid, sensor, dt, reach);
    sweep<2>(law, grid, sensor, dt, reach);
  }

private:
  /// The arguments are copies, which no store can change.
  template <int kind>
  ACTIVE_FLUX_KERNEL static void sweep(const Law law, const Grid grid, const EdgeSensor<Law> sensor,
                                       const double dt, const int reach)
  {
    const BoxSplitting local(law, grid);
    Mask<Number> found(false);
    grid.tile.template for_each_masked_pack<Number>(
        reach, reach, [&](const int offset, [[maybe_unused]] const Mask<Number> &is_inside) {
          const Place p = grid.place(kind, offset);
          grid.new_values.of_kind(kind).fetch_ahead(offset);
          const State point = local.moved(p, dt);
          if constexpr (kind > 0) {
            const State flux = local.face_flux(p, 2 - kind);
            found = grid.sense(sensor, p, 2 - kind, is_inside) || found;
            grid.fluxes.set(p, flux);
          }
          grid.new_values.set(p, point);
        });
    grid.tile.has_rough_edges |= any(found);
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
    if (extends(p.kind, d))
      return grid.inverse_widths[d] * (f(-1) - f(1));
    // The difference of the two end slopes of the flux.
    const State slopes = Number(4.) * (f(1) - f(-1)) - (f(2) - f(-2));
    return (0.5 * grid.inverse_widths[d]) *
           (damping(Grid::Vector::unit(d), kink(grid.across(p, d))) - slopes);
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
