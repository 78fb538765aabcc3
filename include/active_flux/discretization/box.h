#pragma once

#include <active_flux/base/components.h>

#include <algorithm>
#include <vector>

namespace ActiveFlux::internal
{
template <int dim>
using Index = std::array<int, std::size_t{dim}>;

/// The places that hold values come in kinds. Bit `d` of a kind says that it extends along
/// direction `d`: 0 is a vertex, the last kind a cell, and in 2D 1 and 2 are the horizontal and
/// vertical edges. Those with the same index share their lowest corner.
template <int dim>
constexpr int n_kinds = 1 << dim;

template <int dim>
constexpr int cell_kind = n_kinds<dim> - 1;

constexpr bool extends(const int kind, const int direction)
{
  return ((kind >> direction) & 1) != 0;
}

/// Calls `f(index)` for all indices in `[begin, end)`, with x running fastest.
template <std::size_t dim, class Function>
void for_each_index(const std::array<int, dim> &begin, const std::array<int, dim> &end,
                    const Function &f)
{
  if constexpr (dim == 1)
    for (int i = begin[0]; i < end[0]; ++i)
      f(Index<1>{i});
  else
    for (int j = begin[1]; j < end[1]; ++j)
      for (int i = begin[0]; i < end[0]; ++i)
        f(Index<2>{i, j});
}

/// A mesh whose cells can be addressed by an index: any interval, or a rectangle of equal cells.
template <int dim>
struct Box
{
  /// The coordinates of the mesh lines, and the distances between them.
  std::array<std::vector<double>, dim> lines, widths;

  /// The boundary ids of the faces along each side. Side `2 d` is the lower one in direction `d`.
  std::array<std::vector<unsigned int>, std::size_t{2} * dim> boundary_ids;

  int n_cells(const int direction) const { return static_cast<int>(widths[direction].size()); }

  /// How many places of a kind there are in each direction.
  Index<dim> extent(const int kind) const
  {
    Index<dim> result;
    for (int d = 0; d < dim; ++d)
      result[d] = n_cells(d) + (extends(kind, d) ? 0 : 1);
    return result;
  }

  /// The number of a place among those of the whole box, by kind and then by position.
  std::size_t number(const int kind, const Index<dim> &index) const
  {
    const auto flat = [](const Index<dim> &size, const int i, const int j) {
      return std::size_t(i) + std::size_t(size[0]) * j;
    };
    std::size_t result = flat(extent(kind), index[0], dim == 1 ? 0 : index[dim - 1]);
    for (int k = 0; k < kind; ++k)
      result += flat(extent(k), 0, dim == 1 ? 1 : extent(k)[dim - 1]);
    return result;
  }

  std::size_t n_places() const { return number(n_kinds<dim>, {}); }

  /// The kind and the index of the place with a number.
  std::pair<int, Index<dim>> locate(std::size_t place) const
  {
    int kind = cell_kind<dim>;
    while (place < number(kind, {}))
      --kind;
    place -= number(kind, {});
    Index<dim> index;
    index[dim - 1] = static_cast<int>(place / extent(kind)[0]);
    index[0] = static_cast<int>(place % extent(kind)[0]);
    return {kind, index};
  }

  Position<dim> position(const int kind, const Index<dim> &index) const
  {
    Position<dim> x;
    for (int d = 0; d < dim; ++d)
      x[d] = 0.5 * (lines[d][index[d]] + lines[d][index[d] + (extends(kind, d) ? 1 : 0)]);
    return x;
  }

  double shortest_edge() const
  {
    double result = widths[0][0];
    for (const auto &along : widths)
      result = std::min(result, *std::min_element(along.begin(), along.end()));
    return result;
  }
};
} // namespace ActiveFlux::internal
