#pragma once

#include <active_flux/numerics/power_law.h>

/// The reconstruction around a point of a 1D mesh, as the callable "conserved state at this
/// offset" that the evolution operators take. Masks pick the cell, so that nothing is gathered.
namespace ActiveFlux::internal
{
/// The cells within `reach` of a point, from left to right.
template <int reach, class State>
struct LineStencil
{
  using Number = typename State::value_type;

  std::array<State, 2 * reach + 1> points;
  std::array<State, 2 * reach> averages;
  std::array<Number, 2 * reach> widths, inverse_widths;
};

/// The two parabolas that meet at the point, in powers of the offset.
template <class State>
class TwoParabolas
{
  using Number = typename State::value_type;
  using Piece = Parabola<State, Number>;

public:
  static constexpr int reach = 1;

  TwoParabolas(const LineStencil<reach, State> &s, Limiter /*none*/)
      : left(Piece::through(s.points[1], s.averages[0], s.points[0]).scaled(-s.inverse_widths[0])),
        right(Piece::through(s.points[1], s.averages[1], s.points[2]).scaled(s.inverse_widths[1]))
  {}

  State operator()(const Number &offset) const
  {
    const auto is_left = offset < Number(0.);
    return Piece{left.near, select(is_left, left.slope, right.slope),
                 select(is_left, left.bend, right.bend)}(offset);
  }

private:
  Piece left, right;
};

/// Two cells on either side, with a limiter. Beyond them the last point value continues.
template <class State>
class FourCells
{
  using Number = typename State::value_type;

public:
  static constexpr int reach = 2;

  FourCells(const LineStencil<reach, State> &s, const Limiter limiter)
      : s(s), starts{-s.widths[0] - s.widths[1], -s.widths[1], Number(0.), s.widths[2]},
        limiter(limiter)
  {}

  ACTIVE_FLUX_RARE State operator()(const Number &offset) const
  {
    const auto pick = [&](const auto *of_cell) {
      auto result = of_cell[0];
      for (int k = 0; k < 3; ++k)
        result = select(offset >= starts[k + 1], of_cell[k + 1], result);
      return result;
    };
    const State left = pick(&s.points[0]);
    const State mean = pick(&s.averages[0]);
    const State right = pick(&s.points[1]);
    const Number xi = (offset - pick(&starts[0])) * pick(&s.inverse_widths[0]);
    // Written so that an offset that is not a number gives a state that is none either.
    const Number inside =
        select(xi < Number(0.), Number(0.), select(xi > Number(1.), Number(1.), xi));
    return State::from(
        [&](const int c) { return reconstruct(limiter, left[c], mean[c], right[c], inside); });
  }

private:
  LineStencil<reach, State> s;
  std::array<Number, 4> starts;
  Limiter limiter;
};
} // namespace ActiveFlux::internal
