#pragma once

#include <active_flux/grids/blocks/blocks.h>
#include <active_flux/numerics/differences.h>
#include <active_flux/numerics/parabola.h>

namespace ActiveFlux::internal
{
/// A pack of places of one kind that follow each other along x.
template <int dim>
struct BlockPlace
{
  int kind, level;
  std::ptrdiff_t x;
  const int *row;         ///< An entry of the `offsets` of a Row.
  Values<dim, int> index; ///< In the tables of the axes.
  std::ptrdiff_t plane;

  std::ptrdiff_t slot() const { return kind * plane + x + *row; }

  void shift(const int d, const int cells)
  {
    if (d == 0)
      x += cells;
    else
      row += cells * Blocks<dim>::row_stride(d);
    index[d] += cells;
  }

  /// The place `halves(d)` half cells away along each direction.
  template <class Function>
  BlockPlace moved(const Function &halves) const
  {
    BlockPlace result = *this;
    result.kind = 0;
    unroll<dim>([&](const int d) {
      const int position = ((kind >> d) & 1) + halves(d);
      result.kind |= (position & 1) << d;
      result.shift(d, position >> 1);
    });
    return result;
  }

  BlockPlace along(const int direction, const int halves) const
  {
    return moved([&](const int d) { return d == direction ? halves : 0; });
  }

  /// Calls `f(cell)` for the cells that touch this place.
  template <class Function>
  void for_each_cell(const Function &f) const
  {
    const int free = cell_kind<dim> ^ kind;
    int below = 0; // Runs through the subsets of the free directions.
    do {
      BlockPlace cell = *this;
      cell.kind = cell_kind<dim>;
      unroll<dim>([&](const int d) { cell.shift(d, extends(below, d) ? -1 : 0); });
      f(cell);
      below = (below - free) & free;
    } while (below != 0);
  }

  /// A node of the cell at this place.
  BlockPlace node(const int number) const
  {
    return moved([&](const int d) { return node_offset(number, d); });
  }

  /// A node of the face at this place, which is normal to a direction.
  BlockPlace face_node(const int number, const int normal) const
  {
    return moved(
        [&](const int d) { return d == normal ? 0 : node_offset(number, d < normal ? d : d - 1); });
  }
};

/// The entries of a table along a direction that belong to a pack of places.
template <class Number, int dim>
Number look_up(const double *table, const BlockPlace<dim> &p, const int d)
{
  return d == 0 ? load_at<Number>(table + p.index[0]) : Number(table[p.index[d]]);
}

/// By how much the mean of `value(place)` over a place of a kind exceeds `reference`, to sixth
/// order. Only the loop along the lowest direction is unrolled, or the code would be huge in 3D.
template <int kind, int dim, class Function, class State>
State wide_excess(const Function &value, const BlockPlace<dim> &place, const State &reference)
{
  using Number = typename State::value_type;
  if constexpr (kind == 0) {
    return value(place) - reference;
  } else {
    constexpr int d = kind >= 4 ? 2 : kind >= 2 ? 1 : 0;
    constexpr int others = kind ^ (1 << d);
    State sum = State::zero();
    const auto add = [&](const int i) {
      sum = multiply_add(Number(WideMean::weights[i]),
                         wide_excess<others>(value, place.along(d, WideMean::steps[i]), reference),
                         sum);
    };
    if constexpr (others == 0) {
      unroll<WideMean::steps.size()>(add);
    } else {
#pragma GCC unroll 1
      for (std::size_t i = 0; i < WideMean::steps.size(); ++i)
        add(i);
    }
    return sum;
  }
}

/// The compiler must not see how the address of a node comes about. It would keep a pointer for
/// each component of each node, far more than it has registers.
inline double *opaque(double *address)
{
  asm("" : "+r"(address));
  return address;
}

/// An array of blocks with one number for each place.
template <class Number>
struct BlockNumbers
{
  explicit BlockNumbers(const Array &array) : data(array.data) {}

  template <int dim>
  Number operator[](const BlockPlace<dim> &p) const
  {
    return load_at<Number>(data + p.slot());
  }

  template <int dim>
  void set(const BlockPlace<dim> &p, const Number &x) const
  {
    store_at(data + p.slot(), x);
  }

  double *data;
};

/// The same with one state for each place.
template <class State>
struct BlockStates
{
  using Number = typename State::value_type;

  explicit BlockStates(const Array &array) : data(array.data), stride(array.component_stride) {}

  template <int dim>
  State operator[](const BlockPlace<dim> &p) const
  {
    const double *first = at(p);
    return State::from([&](const int c) { return load_at<Number>(first + c * stride); });
  }

  template <int dim>
  void set(const BlockPlace<dim> &p, const State &q) const
  {
    double *first = at(p);
    unroll<State::size>([&](const int c) { store_at(first + c * stride, q[c]); });
  }

private:
  template <int dim>
  double *at(const BlockPlace<dim> &p) const
  {
    return opaque(data + p.slot());
  }

  double *data;
  std::ptrdiff_t stride;
};
} // namespace ActiveFlux::internal
