#pragma once

#include <active_flux/discretization/nodes.h>

namespace ActiveFlux::internal
{
/// The value of the reconstruction on an edge (`n = 1`) or a face (`n = 2`), at the midpoint of the
/// half or the quarter that has the node 0. `value(j)` is that at the node `j`. The result does not
/// change by a bit if the two directions of a face are swapped.
template <int dim, class Function>
double hanging_value(const int n, const Function &value)
{
  constexpr double near = 0.375, middle = 0.75, far = -0.125;
  const double centre = value(dim < 3 || n == 1 ? centre_node<1> : centre_node<2>);
  const auto rise = [&](const int j) { return value(j) - centre; };
  if (dim < 3 || n == 1)
    return centre + (near * rise(0) + far * rise(2));
  return centre + (near * near * rise(0) + near * middle * (rise(1) + rise(3)) +
                   near * far * (rise(2) + rise(6)) + middle * far * (rise(5) + rise(7)) +
                   far * far * rise(8));
}

/// Calls `f(j, n, master)` for each node `j` of a fine face that is no vertex. It lies on the
/// coarse face or on a line of it, with `n` dimensions, and `master(i)` is the node of the coarse
/// face that `hanging_value` needs as `i`. The two faces have the vertex `outer` in common, and
/// count their nodes along the same directions.
template <int dim, class Function>
void for_each_hanging_node(const int outer, const Function &f)
{
  for (int j = 0; j < n_nodes<dim - 1>; ++j)
    if (const int n = dim - 1 - n_sides_at<dim - 1>(j); n > 0)
      f(j, n, [=](int i) {
        int node = centre_node<dim - 1>;
        for (int l = 0; l < dim - 1; ++l) {
          const int outward = node_offset(outer, l);
          if (node_offset(j, l) != 0) {
            node += (node_offset(j, l) + outward) / 2 * node_stride(l);
          } else {
            node += (1 - i % 3) * outward * node_stride(l);
            i /= 3;
          }
        }
        return node;
      });
}

/// The node of a side of its parent that a child has as a vertex.
template <int dim>
constexpr int outer_node(const int parent_corner, const int side)
{
  int j = 0;
  for (int l = 0; l < dim - 1; ++l)
    j += 2 * (parent_corner >> side_direction(side, l) & 1) * node_stride(l);
  return j;
}
} // namespace ActiveFlux::internal
