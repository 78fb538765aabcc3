#pragma once

#include <active_flux/numerics/parabola.h>
#include <active_flux/schemes/box/tile.h>
#include <active_flux/schemes/conservation_law.h>

namespace ActiveFlux::internal
{
/// Adds `dt` times the source to the new values of a tile that has taken a stage of flux splitting.
/// The averages get Simpson's rule.
template <int dim>
void add_sources(const ConservationLaw<dim> &law, const Box<dim> &box, Tile<dim> &tile,
                 const double time, const double dt)
{
  using Shape = TileShape<dim>;
  const auto sources = [&](const int kind) { return tile.scratch_states(1 + kind); };
  const auto coordinate = [&](const int kind, const int d, const int i) {
    const auto line = [&](const int k) {
      return box.lines[d][std::min(tile.origin[d] + k, box.n_cells(d))];
    };
    return 0.5 * (line(i) + line(extends(kind, d) ? i + 1 : i));
  };
  const int pitch = tile.pitch();
  std::array<std::array<double, Shape::max_pitch + max_lanes>, 2> x = {};
  for (int kind = 0; kind < n_kinds<dim>; ++kind) {
    const double *nodes = kind == cell_kind<dim> ? tile.scratch_states(0) : tile.old_values(kind);
    for (int i = 0; i <= tile.size[0]; ++i)
      x[0][i] = coordinate(kind, 0, i);
    for (int j = 0; j < tile.n_rows() + dim - 1; ++j) {
      if (dim > 1)
        x[1].fill(coordinate(kind, dim - 1, j));
      law.evaluate_source({nodes + j * pitch,
                           sources(kind) + j * pitch,
                           Shape::plane,
                           {x[0].data(), x[1].data()},
                           time,
                           tile.size[0] + 1});
    }
  }

  for (int c = 0; c < law.n_components(); ++c)
    tile.template for_each_masked_pack<Pack>(0, 0, [&](const int i, const Mask<Pack> &is_inside) {
      const auto at = [&](const int kind, const int shift = 0) {
        return Values<1, Pack>{load_at<Pack>(sources(kind) + c * Shape::plane + i + shift)};
      };
      const auto add_to = [&](const int kind, const Values<1, Pack> &source) {
        const NumberArray<Pack> values = {tile.new_values(kind) + c * Shape::plane};
        values.set(i, select(is_inside, values[i] + dt * source[0], values[i]));
      };
      for (int kind = 0; kind < cell_kind<dim>; ++kind)
        add_to(kind, at(kind));
      if constexpr (dim == 1)
        add_to(1, simpson(at(0), at(1), at(0, 1)));
      else
        add_to(3, square_mean<1, Pack>({at(0), at(0, 1), at(0, pitch), at(0, pitch + 1)},
                                       {at(2), at(2, 1), at(1), at(1, pitch)}, at(3)));
    });
}
} // namespace ActiveFlux::internal
