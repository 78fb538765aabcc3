#pragma once

#include <active_flux/numerics/differences.h>
#include <active_flux/numerics/tuning.h>

/// A grid is all that an operator knows of a mesh: arrays, and loops over packs of places.
/// BlockGrid finds the neighbours of a place by arithmetic, and TableGrid looks them up. Both have
/// the types `Number`, `State` and `Vector`; `States`, `StatesOf` another size, `Numbers` and one
/// `Component` for reading arrays; and these loops:
///
/// | Loop | Calls its function with |
/// |---|---|
/// | `for_each_cell` | each cell of this rank, and if it takes them the lanes in use |
/// | `for_each_face` | a GridFace |
/// | `for_each_corner` | each point that is not the midpoint of a face, and the lanes in use |
/// | `for_each_point` | each point, and the lanes in use |
/// | `for_each_stencil` | the stencil of each point |
/// | `for_each_side` | each GridSide of one cell |
/// | `for_each_cell_at` | each cell that touches one point, and its weight in their mean |
///
/// A stencil differentiates the reconstruction at its `place`, where that has the `value`.
/// `divergence(flux)` takes the mean of the one-sided derivatives of a function of the state.
/// `for_each_kink(f)` calls `f(normal, jump)` with half the jump of each derivative that has one.
/// If it `is_face`, it also gives the mean over the face, and the nodes around it.
///
/// `without_idle(idle, is_empty)` gives a grid whose loops skip the IdlePlaces. It calls
/// `is_empty(place)` for points and cells.
///
/// `centre_value` and `average` convert between the two in a cell. A grid that `can_be_wide` has
/// order 6 in the cells that `set_wide` marks. One that `can_be_radial` has the weights that
/// operators/radial.h needs, and one that `can_bend` the stencils for operators/bent_walls.h.
///
/// The loops run on several threads, over the faces and points of all cells of the rank. A value on
/// the border is computed by both ranks, to the same bits, since no loop scatters and each order of
/// summation depends on the geometry alone. Lanes that are not in use hold anything.
namespace ActiveFlux::internal
{
template <class Own, class Other, class Vector>
struct GridFace
{
  using Number = typename Vector::value_type;

  Own place;                       ///< Its midpoint.
  std::array<Other, 2> cells;      ///< The normal points from the first to the second.
  std::array<Other, 2> far_points; ///< The midpoints of the opposite faces.
  Vector normal;
  Number depth; ///< The smaller volume over the area.
  Mask<Number> in_use;
};

/// A face as one of its cells sees it.
template <class Place, class Vector>
struct GridSide
{
  Place face, neighbour;
  Vector normal;                      ///< Outward.
  typename Vector::value_type weight; ///< Of the face's flux in the divergence.
};

/// The reconstruction around the midpoint of a face.
template <class State, class Vector>
struct FaceProfile
{
  Vector normal;
  std::array<State, 5> across; ///< The far points, the centres, and in the middle the midpoint.

  /// The changes from the midpoint to both ends of each line along the face.
  std::array<State, 2 * (Vector::size - 1)> along;

  State kink; ///< The jump of the normal derivative, times the cell size.

  /// The change from end to end of the face. That vanishes at the crest of a wave that runs along
  /// the face, where the second difference takes its place. Beside a jump across the face, the
  /// midpoint and the ends differ by an error, which is less than `variation(across)`. The caller
  /// has that already, and passes it as the `error`.
  State change_along(const State &error) const
  {
    State sum = State::zero();
    unroll<Vector::size - 1>([&](const int l) {
      const State bend = magnitudes(along[2 * l] + along[2 * l + 1]) - error;
      sum += magnitudes(along[2 * l] - along[2 * l + 1]) +
             (0.5 * tuning::crest_weight) * (bend + magnitudes(bend));
    });
    return sum;
  }
};

/// Two arrays of states, read as one.
template <class First, class Second>
struct Joined
{
  template <class Place>
  auto operator[](const Place &p) const
  {
    return concatenate(first[p], second[p]);
  }

  First first;
  Second second;
};

template <class Function, class Place, class Lanes>
void call_at_cell(const Function &f, const Place &cell, [[maybe_unused]] const Lanes &in_use)
{
  if constexpr (std::is_invocable_v<Function, Place, Lanes>)
    f(cell, in_use);
  else
    f(cell);
}

/// Calls `f(point, for_each_cell)` for all points. `for_each_cell(g)` calls `g(cell)` for the cells
/// that touch the point.
template <class Grid, class Function>
void for_each_point_with_cells(const Grid &grid, const Function &f)
{
  grid.for_each_face([f](const auto &face) {
    f(face.place, [&](const auto &g) { unroll<2>([&](const int side) { g(face.cells[side]); }); });
  });
  grid.for_each_corner([f, grid](const auto &point, const auto &) {
    f(point, [&](const auto &g) {
      grid.for_each_cell_at(point, [&](const auto &cell, const auto &) { g(cell); });
    });
  });
}

/// Sets `marks[lane]` to one in the lanes where a condition holds.
template <class Number>
void set_marks(char *marks, const Mask<Number> &where)
{
  const auto flags = lanes<Number>(select(where, Number(1.), Number(0.)));
  for (int lane = 0; lane < n_lanes<Number>; ++lane)
    marks[lane] = static_cast<char>(marks[lane] | char{flags[lane] > 0.});
}
} // namespace ActiveFlux::internal
