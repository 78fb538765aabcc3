#pragma once

#include <active_flux/numerics/parabola.h>

/// The children of a cell have five nodes along each direction, counted with x running fastest.
namespace ActiveFlux::internal
{
template <int dim>
constexpr int n_subnodes = 5 * n_subnodes<dim - 1>;

template <>
inline constexpr int n_subnodes<0> = 1;

/// The number among these of a node of a child.
template <int dim>
constexpr int subnode(const int child, const int node)
{
  int number = 0;
  for (int d = dim - 1; d >= 0; --d)
    number = 5 * number + 2 * ((child >> d) & 1) + node_offset(node, d) + 1;
  return number;
}

/// The child that has one of these as its centre.
template <int dim>
constexpr int child_with(int centre)
{
  int child = 0;
  for (int d = 0; d < dim; ++d, centre /= 5)
    child |= (centre % 5 / 2) << d;
  return child;
}

/// The value of a parabola a quarter of the way from `near` over `middle` to `far`.
template <class Number>
Number at_quarter(const Number &near, const Number &middle, const Number &far)
{
  return middle + 0.125 * (3. * (near - middle) - (far - middle));
}

/// Fills in the nodes of the children from the values `value(node)` at those of the cell, by a rule
/// like `at_quarter`. Those on a face depend on that face alone.
template <int dim, class Function, class Rule, class Number>
void subdivide(const Function &value, const Rule &rule, Number *subnodes, const int first_node = 0)
{
  if constexpr (dim == 0) {
    *subnodes = value(first_node);
  } else {
    constexpr int size = n_subnodes<dim - 1>;
    unroll<3>([&](const int layer) {
      subdivide<dim - 1>(value, rule, subnodes + 2 * layer * size,
                         first_node + layer * n_nodes<dim - 1>);
    });
    for (Number *q = subnodes; q < subnodes + size; ++q) {
      q[size] = rule(q[0], q[2 * size], q[4 * size]);
      q[3 * size] = rule(q[4 * size], q[2 * size], q[0]);
    }
  }
}
} // namespace ActiveFlux::internal
