#pragma once

#include <active_flux/discretization/nodes.h>
#include <active_flux/numerics/subdivision.h>
#include <active_flux/refinement/sharing.h>

namespace ActiveFlux::internal
{
/// Where the numbers lie that a cell takes to a new mesh. The columns at the nodes are the
/// components of the state, and then the other nodal values. The middle node has the value at the
/// centre.
template <int dim>
struct RowFormat
{
  static constexpr std::size_t level = 0, volume = 1;
  static constexpr std::size_t rest_level = 2; ///< Of a merged cell; see rest_levels.h.
  std::size_t maximum(const std::size_t m) const { return 3 + m; }
  std::size_t average(const int c) const { return maximum(n_maxima) + c; }
  std::size_t value(const int node, const int column) const
  {
    return average(n_components) + node * n_columns + column;
  }
  std::size_t width() const { return value(n_nodes<dim>, 0); }

  /// The state at a node of the cell, with its average in the middle.
  Components state(const double *row, const int node) const
  {
    const double *first = row + (node == centre_node<dim> ? average(0) : value(node, 0));
    return {first, first + n_components};
  }

  /// The row of a parent. The vertices of its children are its nodes.
  void merge(const std::array<const double *, 1 << dim> &children, double *row) const;

  std::size_t n_maxima;
  int n_components, n_columns;
};

/// The reconstruction in a cell, at the nodes of its children; see numerics/subdivision.h.
template <int dim>
class Subdivided
{
public:
  /// Both arguments must outlive it.
  Subdivided(const RowFormat<dim> &format, const double *row);

  double value(const int subnode, const int column) const { return subnodes[column][subnode]; }

  Components own_state(const int node) const { return format.state(row, node); }

  /// A state that is not allowed is drawn towards the straight line between the nodes around it. On
  /// a face, that line is the same for both cells.
  Components allowed_state(int subnode, const Sharing<dim> &sharing);

private:
  using Subnodes = std::vector<std::array<double, n_subnodes<dim>>>;

  const RowFormat<dim> &format;
  const double *row;
  Subnodes subnodes, straight; ///< By column. The second are found when they are needed.
};
} // namespace ActiveFlux::internal
