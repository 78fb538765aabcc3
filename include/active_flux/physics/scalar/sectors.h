#pragma once

#include <active_flux/numerics/parabola.h>

/// The biparabolic reconstruction of a scalar around a point of any mesh, as the callable "state at
/// this offset".
namespace ActiveFlux::internal
{
/// A cell as a point on its boundary sees it: the offset is `a s + b t + c s t`, and the reference
/// coordinates are `(origin + s, t)`.
template <class Number>
struct Sector
{
  using Vector = Values<2, Number>;
  using Column = Values<3, Number>;

  std::array<Vector, 2> duals; ///< The dual basis of `a` and `b`.
  Vector twist;                ///< `c` in the basis of `a` and `b`.
  Vector parity;               ///< Of the mirror image at negative `s` or `t`; zero without one.
  Number origin;
  Parabola<Column, Number> powers; ///< Of `s`; each holds those of `t`.

  /// `node(i, j)` is the value at the reference coordinates (i/2, j/2).
  template <class Node>
  static Parabola<Column, Number> interpolate(const Node &node)
  {
    const auto column = [&](const int i) {
      const auto piece =
          Parabola<Number, Number>::interpolating(node(i, 0), node(i, 1), node(i, 2));
      return Column{piece.near, piece.slope, piece.bend};
    };
    return Parabola<Column, Number>::interpolating(column(0), column(1), column(2));
  }
};

template <class Number>
struct Sectors
{
  using Vector = Values<2, Number>;

  const Sector<Number> *sectors;
  int size;

  Values<1, Number> operator()(const Vector &offset) const
  {
    // The cell is the one that the offset misses least.
    const Number zero(0.);
    Vector r = Vector::zero();
    Number top(-infinity);
    Number chosen(0.);
    for (int k = 0; k < size; ++k) {
      const Sector<Number> &s = sectors[k];
      const Vector mine = {dot(s.duals[0], offset), dot(s.duals[1], offset)};
      const Number score = min(mine[0] + s.origin, zero) + min(mine[1], zero);
      const auto wins = !(score <= top);
      top = max(top, score);
      r = select(wins, mine, r);
      chosen = select(wins, Number(k), chosen);
    }

    // Mostly, all lanes choose alike.
    Values<1, Number> result = {zero};
    for (int k = 0; k < size; ++k)
      if (const auto wants = abs(chosen - Number(k)) < Number(0.5); any(wants))
        result = select(wants, evaluate(sectors[k], r), result);
    return result;
  }

private:
  /// `r` is the offset in the basis of `a` and `b`.
  static Values<1, Number> evaluate(const Sector<Number> &sector, Vector r)
  {
    const Number zero(0.);
    Number sign(1.);
    unroll<2>([&](const int d) {
      const auto folds = r[d] < zero && abs(sector.parity[d]) > zero;
      sign = select(folds, sign * sector.parity[d], sign);
      r[d] = select(folds, -r[d], r[d]);
    });

    // The product s t solves a quadratic equation.
    if (any(abs(sector.twist[0]) + abs(sector.twist[1]) > zero)) {
      const Number linear = 1. + r[0] * sector.twist[1] + r[1] * sector.twist[0];
      const Number constant = r[0] * r[1];
      const Number discriminant =
          linear * linear - 4. * sector.twist[0] * sector.twist[1] * constant;
      r -= (2. * constant / (linear + sqrt(max(discriminant, zero)))) * sector.twist;
    }
    const auto column = sector.powers(sector.origin + r[0]);
    return {sign * Parabola<Number, Number>{column[0], column[1], column[2]}(r[1])};
  }
};
} // namespace ActiveFlux::internal
