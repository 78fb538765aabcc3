#pragma once

#include <active_flux/base/components.h>

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace ActiveFlux::internal
{
template <int dim>
using Index = std::array<int, std::size_t{dim}>;

/// The places that hold values come in kinds. Bit `d` of a kind says that it extends along
/// direction `d`: 0 is a vertex, the last kind a cell, and those between are edges and faces.
/// Places with the same index share their lowest corner.
template <int dim>
constexpr int n_kinds = 1 << dim;

template <int dim>
constexpr int cell_kind = n_kinds<dim> - 1;

constexpr bool extends(const int kind, const int direction)
{
  return ((kind >> direction) & 1) != 0;
}

/// The kind of the faces that are normal to a direction.
template <int dim>
constexpr int face_kind(const int direction)
{
  return cell_kind<dim> ^ (1 << direction);
}

/// How many cells meet at a place of a kind.
template <int dim>
constexpr int n_cells_at(const int kind)
{
  return n_kinds<dim> >> __builtin_popcount(kind);
}

template <int dim>
constexpr bool is_face(const int kind)
{
  return n_cells_at<dim>(kind) == 2;
}

/// Calls `f(index)` for all indices in `[begin, end)`, with x running fastest.
template <std::size_t dim, class Function>
void for_each_index(const std::array<int, dim> &begin, const std::array<int, dim> &end,
                    const Function &f)
{
  if (!std::equal(begin.begin(), begin.end(), end.begin(), std::less<>()))
    return;
  for (std::array<int, dim> index = begin; index.back() < end.back();) {
    f(std::as_const(index));
    for (std::size_t d = 0; ++index[d] == end[d] && d + 1 < dim; ++d)
      index[d] = begin[d];
  }
}

/// How many indices lie below `extent`.
template <std::size_t dim>
std::size_t product(const std::array<int, dim> &extent)
{
  return std::accumulate(extent.begin(), extent.end(), std::size_t{1}, std::multiplies<>());
}

/// The position of an index in the order of `for_each_index`.
template <std::size_t dim>
std::size_t flatten(const std::array<int, dim> &index, const std::array<int, dim> &extent)
{
  std::size_t result = 0;
  for (std::size_t d = dim; d-- > 0;)
    result = result * extent[d] + index[d];
  return result;
}

/// A place of a box. Each level halves the cells of the one before.
template <int dim>
struct Site
{
  int level, kind;
  Index<dim> index;

  bool operator==(const Site &other) const
  {
    return level == other.level && kind == other.kind && index == other.index;
  }

  /// The vertex of the next level at the same position.
  Site finer() const
  {
    Site result = {level + 1, 0, {}};
    for (int d = 0; d < dim; ++d)
      result.index[d] = 2 * index[d] + (extends(kind, d) ? 1 : 0);
    return result;
  }

  /// The place `halves` half cells away along a direction.
  Site along(const int direction, int halves) const
  {
    Site result = *this;
    halves += extends(kind, direction) ? 1 : 0;
    result.kind = (kind & ~(1 << direction)) | (halves & 1) << direction;
    result.index[direction] += halves >> 1;
    return result;
  }
};

/// A mesh whose cells can be addressed by an index: any interval, or a box of equal cells. The box
/// may have finer levels; `Levels` tells which of their cells the mesh has.
template <int dim>
struct Box
{
  /// The coordinates of the mesh lines of level 0, and the distances between them.
  std::array<std::vector<double>, dim> lines, widths;

  /// The boundary ids of its faces on each side. Side `2 d` is the lower one in direction `d`.
  std::array<std::vector<unsigned int>, std::size_t{2} * dim> boundary_ids;

  /// The directions in which the Triangulation has periodic neighbours.
  std::array<bool, std::size_t{dim}> is_joined = {};

  int n_levels = 1;

  /// The places are numbered by kind, level and position. These are the first numbers.
  std::vector<std::size_t> first_numbers;

  void count_places()
  {
    first_numbers = {0};
    for (int kind = 0; kind < n_kinds<dim>; ++kind)
      for (int level = 0; level < n_levels; ++level)
        first_numbers.push_back(first_numbers.back() + product(extent(kind, level)));
  }

  int n_cells(const int direction, const int level = 0) const
  {
    return static_cast<int>(widths[direction].size()) << level;
  }

  std::size_t n_places() const { return first_numbers.back(); }

  /// How many places of a kind there are in each direction.
  Index<dim> extent(const int kind, const int level = 0) const
  {
    Index<dim> result;
    for (int d = 0; d < dim; ++d)
      result[d] = n_cells(d, level) + (extends(kind, d) ? 0 : 1);
    return result;
  }

  std::size_t number(const Site<dim> &site) const
  {
    return first_numbers[site.kind * n_levels + site.level] +
           flatten(site.index, extent(site.kind, site.level));
  }

  /// The inverse.
  Site<dim> locate(std::size_t number) const
  {
    int group = n_kinds<dim> * n_levels - 1;
    while (number < first_numbers[group])
      --group;
    number -= first_numbers[group];
    Site<dim> site = {group % n_levels, group / n_levels, {}};
    site.index = extent(site.kind, site.level);
    for (int &i : site.index)
      number /= std::exchange(i, static_cast<int>(number % i));
    return site;
  }

  /// Where `boundary_ids[side]` has the face of a cell.
  std::size_t number_on_side(const int side, Index<dim> cell, const int level = 0) const
  {
    Index<dim> faces = extent(cell_kind<dim>);
    for (int &i : cell)
      i >>= level;
    faces[side / 2] = 1;
    cell[side / 2] = 0;
    return flatten(cell, faces);
  }

  double width(const int direction, const int level, const int i) const
  {
    return widths[direction][i >> level] / (1 << level);
  }

  double line(const int direction, const int level, const int i) const
  {
    const double start = lines[direction][i >> level];
    const int further = i & ((1 << level) - 1);
    return further == 0 ? start : start + further * width(direction, level, i);
  }

  /// The length, area or volume of a place.
  double measure(const Site<dim> &site) const
  {
    double result = 1.;
    for (int d = 0; d < dim; ++d)
      result *= extends(site.kind, d) ? width(d, site.level, site.index[d]) : 1.;
    return result;
  }

  Position<dim> position(const Site<dim> &site) const
  {
    Position<dim> x;
    for (int d = 0; d < dim; ++d)
      x[d] = 0.5 * (line(d, site.level, site.index[d]) +
                    line(d, site.level, site.index[d] + (extends(site.kind, d) ? 1 : 0)));
    return x;
  }

  bool has_equal_cells() const
  {
    return std::all_of(widths.begin(), widths.end(), [](const std::vector<double> &along) {
      return std::equal(along.begin() + 1, along.end(), along.begin());
    });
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
