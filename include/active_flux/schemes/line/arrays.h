#pragma once

#include <active_flux/numerics/line_reconstruction.h>
#include <active_flux/schemes/box/tile.h>

namespace ActiveFlux::internal
{
/// The arrays of a 1D tile. Point `i` lies between the cells `i - 1` and `i`.
template <class State>
struct LineArrays
{
  using Number = typename State::value_type;

  /// How many points beyond a tile the safeguard needs evolved.
  static constexpr int margin = 3;

  explicit LineArrays(Tile<1> &tile)
      : points{tile.old_values(0)}, averages{tile.old_values(1)}, new_points{tile.new_values(0)},
        new_averages{tile.new_values(1)}, fluxes{tile.fluxes(0)}, widths{tile.widths()},
        inverse_widths{tile.inverse_widths()}
  {}

  template <int reach>
  LineStencil<reach, State> stencil(const int i) const
  {
    LineStencil<reach, State> s;
    for (int k = 0; k < 2 * reach + 1; ++k)
      s.points[k] = points[i - reach + k];
    for (int k = 0; k < 2 * reach; ++k) {
      s.averages[k] = averages[i - reach + k];
      s.widths[k] = widths[i - reach + k];
      s.inverse_widths[k] = inverse_widths[i - reach + k];
    }
    return s;
  }

  /// The average of cell `i` after a step with the given fluxes through its faces.
  State updated_average(const int i, const Number &dt, const StateArray<1, State> &flux) const
  {
    return averages[i] - (dt * inverse_widths[i]) * (flux[i + 1] - flux[i]);
  }

  StateArray<1, State> points, averages, new_points, new_averages, fluxes;
  NumberArray<Number> widths, inverse_widths;
};

/// The finite volume step with the tile's fluxes.
template <class State>
ACTIVE_FLUX_KERNEL void update_averages(Tile<1> &tile, const double dt)
{
  using Number = typename State::value_type;
  const LineArrays<State> a(tile);
  tile.for_each_pack<Number>(2, 1, [&](const int i) {
    a.new_averages.set(i, a.updated_average(i, Number(dt), a.fluxes));
  });
}
} // namespace ActiveFlux::internal
