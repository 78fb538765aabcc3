#pragma once

#include <active_flux/grids/blocks/place.h>
#include <active_flux/grids/grid.h>

namespace ActiveFlux::internal
{
/// The stencil of the points of one kind in a block; see grids/grid.h. Points and centres form a
/// lattice of half cells, and each derivative is a difference along one of its lines. The weights
/// give it order 3, 4 or 6, lane by lane.
template <class Grid, int kind, class States>
class BlockStencil
{
  static constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using Vector = typename Grid::Vector;
  using Place = BlockPlace<dim>;
  using State = decltype(std::declval<States>()[Place()]);

  /// The lowest direction in which the point has no extent.
  static constexpr int normal = !extends(kind, 0) ? 0 : !extends(kind, 1) ? 1 : 2;

public:
  static constexpr int point_kind = kind;
  static constexpr bool is_face = internal::is_face<dim>(kind);

  BlockStencil(const Grid &grid, const States &values, const States &centres, const Place &place,
               const Mask<Number> &in_use)
      : place(place), in_use(in_use), value(values[place]), grid(grid), values(values),
        centres(centres), is_wide(grid.is_wide_at(place))
  {}

  const Place place;
  const Mask<Number> in_use;
  const State value;

  /// The reconstruction at a point or at the centre of a cell.
  State node(const Place &p) const { return p.kind == cell_kind<dim> ? centres[p] : values[p]; }

  /// The flux at a node is computed anew by each neighbour, which is quicker than to fetch it.
  template <class Flux>
  auto divergence(const Flux &flux) const
  {
    using Sum = std::decay_t<decltype(flux(value)[0])>;
    const auto add_term = [&](const Sum &sum, const int d, const int s) {
      const auto f = [&](const int halves) { return flux(node(place.along(d, halves)))[d]; };
      const Weights &third = extends(kind, d) ? CentralWeights::middle : CentralWeights::parabolas;
      const Number narrow = select(grid.has_third_order(place, d), Number(third[s - 1]),
                                   Number(CentralWeights::fourth[s - 1]));
      return add_pair(sum, select(is_wide, Number(CentralWeights::sixth[s - 1]), narrow), f, d, s,
                      -1);
    };
    return sum_of_rings<Sum>([&](Sum sum, const int s) {
      unroll<dim>([&](const int d) { sum = add_term(sum, d, s); });
      return sum;
    });
  }

  template <class Function>
  void for_each_kink(const Function &f) const
  {
    unroll<dim>([&](const int d) {
      const auto add_ring = [&](const State &sum, const int s) {
        const auto q = [&](const int halves) { return node(place.along(d, halves)); };
        return add_pair(sum,
                        select(is_wide, Number(DampingWeights::sixth[s - 1]),
                               Number(grid.narrow_damping[s - 1])),
                        q, d, s, 1);
      };
      if (!extends(kind, d))
        f(Vector::unit(d), sum_of_rings<State>(add_ring));
    });
  }

  /// The mean over the face of the normal part of `flux(place)`.
  template <class Flux>
  auto face_mean(const Flux &flux) const
  {
    const auto through = [&](const Place &p) { return flux(p)[normal]; };
    auto mean = through(place);
    const auto middle = mean;
    if (dim > 1 && !all(is_wide))
      mean += simpson_excess<dim - 1>(
          [&](const int node) { return through(place.face_node(node, normal)); }, middle);
    if (dim > 1 && any(is_wide))
      mean = select(is_wide, middle + wide_excess<kind>(through, place, middle), mean);
    return mean;
  }

  FaceProfile<State, Vector> profile() const
  {
    std::array<State, 2 * (dim - 1)> change;
    unroll<dim - 1>([&](const int l) {
      const int d = l < normal ? l : l + 1;
      change[2 * l] = node(place.along(d, -1)) - value;
      change[2 * l + 1] = node(place.along(d, 1)) - value;
    });
    const auto q = [&](const int halves) { return node(place.along(normal, halves)); };
    const std::array across = {q(-2), q(-1), value, q(1), q(2)};
    if constexpr (Grid::has_equal_cells) {
      return {Vector::unit(normal), across, change, kink(across)};
    } else {
      const auto add_ring = [&](const State &sum, const int s) {
        return add_pair(sum, (2. * DampingWeights::third[s - 1]) * grid.depth(place, normal), q, 0,
                        s, 1);
      };
      return {Vector::unit(normal), across, change, add_ring(add_ring(State::zero(), 1), 2)};
    }
  }

private:
  /// Adds `weight` times the difference from here to `f(s)`, plus `sign` times that to `f(-s)`,
  /// each over the width of its cell.
  template <class Sum, class Function>
  Sum add_pair(const Sum &sum, const Number &weight, const Function &f, const int d, const int s,
               const int sign) const
  {
    if constexpr (Grid::has_equal_cells) {
      return multiply_add(weight * grid.inverse_width(place, d),
                          sign < 0 ? f(s) - f(-s) : multiply_add(Number(-2.), f(0), f(s) + f(-s)),
                          sum);
    } else {
      const auto part = [&](const int side) {
        return (weight * grid.inverse_width(place.along(d, side), d)) * (f(side * s) - f(0));
      };
      return sum + (sign < 0 ? part(1) - part(-1) : part(1) + part(-1));
    }
  }

  /// `add_ring(sum, s)` adds the part of a stencil that lies `s` steps away.
  template <class Sum, class Ring>
  Sum sum_of_rings(const Ring &add_ring) const
  {
    const Sum near = add_ring(add_ring(Sum::zero(), 1), 2);
    return any(is_wide) ? select(is_wide, add_ring(near, 3), near) : near;
  }

  const Grid &grid;
  const States &values, &centres;
  const Mask<Number> is_wide; ///< Whether a lane has order 6.
};
} // namespace ActiveFlux::internal
