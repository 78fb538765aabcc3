#pragma once

#include <active_flux/numerics/parabola.h>

/// The biparabolic reconstruction of a scalar around a point of a box, as the callable "state at
/// this offset". Masks pick the cell, so that nothing is gathered.
namespace ActiveFlux::internal
{
/// From values half a cell apart to the coefficients of the powers of the offset from the middle
/// one. Three values lie on one parabola, five on two that meet in the middle.
template <class Value, std::size_t n, class Number>
std::array<Value, n> to_powers(const std::array<Value, n> &q, const Number &inverse_width)
{
  using Piece = Parabola<Value, Number>;
  if constexpr (n == 3) {
    return {q[1], inverse_width * (q[2] - q[0]),
            Piece::interpolating(q[0], q[1], q[2]).scaled(inverse_width).bend};
  } else {
    const Piece left = Piece::interpolating(q[2], q[1], q[0]).scaled(-inverse_width);
    const Piece right = Piece::interpolating(q[2], q[3], q[4]).scaled(inverse_width);
    return {q[2], left.slope, left.bend, right.slope, right.bend};
  }
}

template <class Value, std::size_t n, class Number>
Value evaluate_powers(const std::array<Value, n> &c, const Number &offset)
{
  using Piece = Parabola<Value, Number>;
  if constexpr (n == 3) {
    return Piece{c[0], c[1], c[2]}(offset);
  } else {
    const auto is_left = offset < Number(0.);
    return Piece{c[0], select(is_left, c[1], c[3]), select(is_left, c[2], c[4])}(offset);
  }
}

/// The cells that touch a point. They have `nx` by `ny` nodes.
template <int nx, int ny, class Number>
class BoxPatch
{
  using Column = Values<ny, Number>;

public:
  /// `node(i, j)` is the value `i` and `j` half cells away from the point.
  template <class Node>
  BoxPatch(const Node &node, const Values<2, Number> &inverse_widths)
  {
    unroll<nx>([&](const int i) {
      std::array<Number, ny> values;
      unroll<ny>([&](const int j) { values[j] = node(i - nx / 2, j - ny / 2); });
      values = to_powers(values, inverse_widths[1]);
      columns[i] = Column::from([&](const int j) { return values[j]; });
    });
    columns = to_powers(columns, inverse_widths[0]);
  }

  Values<1, Number> operator()(const Values<2, Number> &offset) const
  {
    const Column column = evaluate_powers(columns, offset[0]);
    std::array<Number, ny> powers;
    unroll<ny>([&](const int j) { powers[j] = column[j]; });
    return {evaluate_powers(powers, offset[1])};
  }

private:
  std::array<Column, nx> columns;
};
} // namespace ActiveFlux::internal
