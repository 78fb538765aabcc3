#pragma once

#include <active_flux/discretization/box.h>
#include <active_flux/discretization/nodes.h>

#include <cmath>

namespace ActiveFlux::internal
{
/// Where one of deal.II's cells lies in a box. Its own directions may be any turn of the axes.
template <int dim>
class BoxCell
{
public:
  /// For a cell that is no brick of the box, the result has no meaning, but lies in the box.
  template <class Cell>
  BoxCell(const Box<dim> &box, const Cell &cell)
  {
    const auto corner = cell->vertex(0);
    const auto diagonal = cell->vertex((1 << dim) - 1) - corner;
    for (int l = 0; l < dim; ++l) {
      const auto edge = cell->vertex(1 << l) - corner;
      axes[l] = 0;
      for (int d = 1; d < dim; ++d)
        axes[l] = std::abs(edge[d]) > std::abs(edge[axes[l]]) ? d : axes[l];
      signs[l] = edge[axes[l]] > 0. ? 1 : -1;
    }

    while (level + 1 < box.n_levels && std::abs(diagonal[0]) < 0.75 * box.width(0, level, 0))
      ++level;
    for (int d = 0; d < dim; ++d) {
      const std::vector<double> &lines = box.lines[d];
      const double x = corner[d] + 0.5 * diagonal[d];
      if constexpr (dim == 1)
        index[d] = std::upper_bound(lines.begin() + 1, lines.end() - 1, x) - lines.begin() - 1;
      else
        index[d] = std::clamp(static_cast<int>((x - lines[0]) / box.width(d, level, 0)), 0,
                              box.n_cells(d, level) - 1);
    }
  }

  /// The place of a node of the cell.
  Site<dim> site(const int node) const
  {
    Site<dim> result = {level, cell_kind<dim>, index};
    for (int l = 0; l < dim; ++l)
      if (const int offset = signs[l] * node_offset(node, l); offset != 0) {
        result.kind &= ~(1 << axes[l]);
        result.index[axes[l]] += offset > 0 ? 1 : 0;
      }
    return result;
  }

  /// The side of the box that a face of the cell looks towards.
  int side(const int face) const
  {
    return 2 * axes[face / 2] + (signs[face / 2] > 0 ? face % 2 : 1 - face % 2);
  }

  bool lies_at(const Box<dim> &box, const int side) const
  {
    return index[side / 2] == side % 2 * (box.n_cells(side / 2, level) - 1);
  }

  int level = 0;
  Index<dim> index;

private:
  Index<dim> axes, signs; ///< Of each direction of the cell.
};
} // namespace ActiveFlux::internal
