#pragma once

#include <active_flux/numerics/parabola.h>

/// The nodes of a cell, counted with x running fastest. Its side `2 d` is the lower one along the
/// direction `d`, and `2 d + 1` the upper one.
namespace ActiveFlux::internal
{
template <int dim>
constexpr int centre_node = n_nodes<dim> / 2;

/// The nodes in the order of deal.II: the vertices, the midpoints of the edges and of the faces,
/// and the centre.
template <int dim>
constexpr std::array<int, n_nodes<dim>> nodes_in_order()
{
  if constexpr (dim == 1)
    return {0, 2, 1};
  else if constexpr (dim == 2)
    return {0, 2, 6, 8, 3, 5, 1, 7, 4};
  else
    return {0,  2,  6, 8,  18, 20, 24, 26, 3,  5,  1, 7,  21, 23,
            19, 25, 9, 11, 15, 17, 12, 14, 10, 16, 4, 22, 13};
}

/// From a node to the next one along a direction.
constexpr int node_stride(const int direction)
{
  return direction == 0 ? 1 : direction == 1 ? 3 : 9;
}

/// The direction of the cell that is the direction `l` of one of its sides.
constexpr int side_direction(const int side, const int l)
{
  return l < side / 2 ? l : l + 1;
}

/// The node of the cell that is the node `j` of a side.
constexpr int side_node(const int side, const int j)
{
  const int stride = node_stride(side / 2);
  return j % stride + 2 * (side % 2) * stride + j / stride * 3 * stride;
}

template <int dim>
constexpr int midpoint_node(const int side)
{
  return side_node(side, centre_node<dim - 1>);
}

/// For the number that deal.II gives to a vertex of a cell or of a side.
constexpr int vertex_node(const int vertex)
{
  return 2 * (vertex & 1) + 3 * (vertex & 2) + 18 * (vertex >> 2);
}

constexpr bool lies_on_side(const int node, const int side)
{
  return node_offset(node, side / 2) == 2 * (side % 2) - 1;
}

/// One for the midpoint of a face, and `dim` for a vertex.
template <int dim>
constexpr int n_sides_at(const int node)
{
  int count = 0;
  for (int d = 0; d < dim; ++d)
    count += node_offset(node, d) != 0 ? 1 : 0;
  return count;
}

/// Whether a vertex is one of those of the edge, face or cell that has a node in its middle.
template <int dim>
constexpr bool is_corner_of(const int node, const int vertex)
{
  for (int d = 0; d < dim; ++d)
    if (node_offset(node, d) * node_offset(vertex_node(vertex), d) < 0)
      return false;
  return true;
}
} // namespace ActiveFlux::internal
