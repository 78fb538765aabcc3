#pragma once

#include <active_flux/grids/blocks/place.h>
#include <active_flux/grids/grid.h>

namespace ActiveFlux::internal
{
/// The stencil of the points of one kind in a block; see grids/grid.h. Points and centres form a
/// lattice of half cells, and each derivative is that of parabolas along one of its lines.
template <class Grid, int kind>
class BlockStencil
{
  static constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using States = typename Grid::States;
  using Vector = typename Grid::Vector;
  using Place = BlockPlace<dim>;

  /// The lowest direction in which the point has no extent.
  static constexpr int normal = !extends(kind, 0) ? 0 : !extends(kind, 1) ? 1 : 2;

public:
  static constexpr int point_kind = kind;
  static constexpr bool is_face = internal::is_face<dim>(kind);

  BlockStencil(const Grid &grid, const States &values, const States &centres, const Place &place,
               const Mask<Number> &in_use)
      : place(place), in_use(in_use), value(values[place]), grid(grid), values(values),
        centres(centres)
  {}

  const Place place;
  const Mask<Number> in_use;
  const State value;

  /// The reconstruction at a point or at the centre of a cell.
  State node(const Place &p) const { return p.kind == cell_kind<dim> ? centres[p] : values[p]; }

  /// The flux at a node is computed anew by each neighbour, which is quicker than to fetch it.
  template <class Flux>
  State divergence(const Flux &flux) const
  {
    State sum;
    unroll<dim>([&](const int d) {
      const auto f = [&](const int halves) { return flux(node(place.along(d, halves)))[d]; };
      State derivative;
      if (extends(kind, d))
        derivative = grid.inverse_width(place, d) * (f(1) - f(-1));
      else if constexpr (Grid::has_equal_cells)
        derivative =
            (0.5 * grid.inverse_width(place, d)) * (Number(4.) * (f(1) - f(-1)) - (f(2) - f(-2)));
      else
        derivative = half_slope(f, d, 1) - half_slope(f, d, -1);
      sum = d == 0 ? derivative : sum + derivative;
    });
    return sum;
  }

  template <class Function>
  void for_each_kink(const Function &f) const
  {
    unroll<dim>([&](const int d) {
      if (!extends(kind, d))
        f(Vector::unit(d), half_jump(d));
    });
  }

  /// The mean over the face of the normal part of `flux(place)`.
  template <class Flux>
  State face_mean(const Flux &flux) const
  {
    return simpson_mean<dim - 1>(
        [&](const int number) { return flux(place.face_node(number, normal))[normal]; });
  }

  FaceProfile<State, Vector> profile() const
  {
    State change = State::zero();
    unroll<dim>([&](const int d) {
      if (d != normal)
        change += magnitudes(node(place.along(d, 1)) - node(place.along(d, -1)));
    });
    if constexpr (Grid::has_equal_cells)
      return {Vector::unit(normal), across(normal), change, kink(across(normal))};
    else
      return {Vector::unit(normal), across(normal), change,
              (2. * grid.depth(place, normal)) * half_jump(normal)};
  }

private:
  std::array<State, 5> across(const int d) const
  {
    return {node(place.along(d, -2)), node(place.along(d, -1)), value, node(place.along(d, 1)),
            node(place.along(d, 2))};
  }

  /// Half the derivative of `f(halves)` into the cell on one side.
  template <class Function>
  State half_slope(const Function &f, const int d, const int side) const
  {
    return (0.5 * grid.inverse_width(place.along(d, side), d)) *
           end_slope(f(0), f(side), f(2 * side));
  }

  State half_jump(const int d) const
  {
    const auto q = [&](const int halves) { return node(place.along(d, halves)); };
    if constexpr (Grid::has_equal_cells)
      return (0.5 * grid.inverse_width(place, d)) * kink(across(d));
    else
      return half_slope(q, d, 1) + half_slope(q, d, -1);
  }

  const Grid &grid;
  const States &values, &centres;
};
} // namespace ActiveFlux::internal
