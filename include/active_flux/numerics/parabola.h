#pragma once

#include <active_flux/base/values.h>

namespace ActiveFlux::internal
{
/// The parabola with the values `near` at 0 and `far` at 1 and the given mean between them. `Value`
/// is a number or a state.
template <class Value, class Number>
struct Parabola
{
  Value near, slope, bend;

  static Parabola through(const Value &near, const Value &mean, const Value &far)
  {
    // Built from differences, so that a constant is kept exactly.
    const Value first = mean - near;
    const Value second = far - mean;
    return {near, multiply_add(Number(4.), first, Number(-2.) * second),
            Number(3.) * (second - first)};
  }

  /// The parabola with the value `middle` at 1/2.
  static Parabola interpolating(const Value &near, const Value &middle, const Value &far)
  {
    const Value first = middle - near;
    const Value back = middle - far;
    return {near, multiply_add(Number(3.), first, back), Number(-2.) * (back + first)};
  }

  /// The function `s -> (*this)(factor * s)`.
  Parabola scaled(const Number &factor) const
  {
    return {near, factor * slope, (factor * factor) * bend};
  }

  Value operator()(const Number &s) const
  {
    return multiply_add(s, multiply_add(s, bend, slope), near);
  }
};

/// Simpson's rule: the mean of the parabola through three equidistant values.
template <int n, class Number>
Values<n, Number> simpson(const Values<n, Number> &first, const Values<n, Number> &middle,
                          const Values<n, Number> &last)
{
  return multiply_add(1. / 6., (first - middle) + (last - middle), middle);
}

/// The mean flux over a step, from the states at its start, middle and end.
template <class Law, class State>
auto mean_flux(const Law &law, const State &start, const State &half, const State &full)
{
  const std::array fluxes = {law.flux(start), law.flux(half), law.flux(full)};
  auto mean = fluxes[0];
  unroll<Law::dimension>(
      [&](const int d) { mean[d] = simpson(fluxes[0][d], fluxes[1][d], fluxes[2][d]); });
  return mean;
}

/// The derivative at `near` of the parabola through three values, times the distance to `far`.
template <int n, class Number>
Values<n, Number> end_slope(const Values<n, Number> &near, const Values<n, Number> &middle,
                            const Values<n, Number> &far)
{
  return Parabola<Values<n, Number>, Number>::interpolating(near, middle, far).slope;
}

/// The sum of the end slopes of the two parabolas that meet in the middle of five equidistant
/// values.
template <class State>
State kink(const std::array<State, 5> &q)
{
  using Number = typename State::value_type;
  const State twice = q[2] + q[2];
  return Number(4.) * ((q[1] + q[3]) - twice) - ((q[0] + q[4]) - twice);
}

/// The nodes of a cell or face with `dim` dimensions lie at 0, 1/2 and 1 along each direction. They
/// are counted with x running fastest, so that the middle number is that of the centre.
template <int dim>
constexpr int n_nodes = 3 * n_nodes<dim - 1>;

template <>
inline constexpr int n_nodes<0> = 1;

/// Whether a node lies before the centre along a direction, level with it, or after it: -1, 0, 1.
constexpr int node_offset(const int node, const int direction)
{
  return (direction == 0 ? node : direction == 1 ? node / 3 : node / 9) % 3 - 1;
}

/// The weight of a node in the tensor product of Simpson's rule.
template <int dim>
constexpr double simpson_weight(const int node)
{
  double weight = 1.;
  for (int d = 0; d < dim; ++d)
    weight *= node_offset(node, d) == 0 ? 2. / 3. : 1. / 6.;
  return weight;
}

/// `factor` times Simpson's rule for `value(node) - reference`, without the centre. The mean of a
/// constant is exact, since only differences are summed.
template <int dim, class Function, class State>
State simpson_excess(const Function &value, const State &reference, const double factor = 1.)
{
  using Number = typename State::value_type;
  const State twice = reference + reference;
  State sum = State::zero();
  unroll<n_nodes<dim> / 2>([&](const int node) {
    sum = multiply_add(Number(factor * simpson_weight<dim>(node)),
                       (value(node) + value(n_nodes<dim> - 1 - node)) - twice, sum);
  });
  return sum;
}

/// The mean over the reference cell of the product of parabolas with the values `value(node)`.
template <int dim, class Function>
auto simpson_mean(const Function &value)
{
  const auto centre = value(n_nodes<dim> / 2);
  return dim == 0 ? centre : centre + simpson_excess<dim>(value, centre);
}

/// The inverse: the value at the centre, from the mean and the values at all other nodes.
template <int dim, class Function, class State>
State centre_value(const Function &value, const State &mean)
{
  return mean - simpson_excess<dim>(value, mean, 1. / simpson_weight<dim>(n_nodes<dim> / 2));
}

/// The product of parabolas through the numbers or vectors `value(node)`, at a point of the
/// reference cell; or its derivative along the direction `derived`.
template <int dim, class Function, class Point>
auto interpolate(const Function &value, const Point &x, const int derived = -1,
                 const int first_node = 0) -> std::decay_t<decltype(value(0))>
{
  if constexpr (dim == 0) {
    return value(first_node);
  } else {
    const auto layer = [&](const int i) {
      return interpolate<dim - 1>(value, x, derived, first_node + i * n_nodes<dim - 1>);
    };
    const auto parabola =
        Parabola<decltype(layer(0)), double>::interpolating(layer(0), layer(1), layer(2));
    const double s = x[dim - 1];
    return derived == dim - 1 ? parabola.slope + 2. * s * parabola.bend : parabola(s);
  }
}

/// The sum of `weight(node) * (value(node) - reference)` over all nodes but the centre. It takes
/// the place of Simpson's rule in a cell whose volume is not spread evenly over the reference cell.
template <int dim, class Function, class Weight, class State>
State weighted_excess(const Function &value, const Weight &weight, const State &reference)
{
  State sum = State::zero();
  unroll<n_nodes<dim> / 2>([&](const int node) {
    const int opposite = n_nodes<dim> - 1 - node;
    sum += multiply_add(weight(node), value(node) - reference,
                        weight(opposite) * (value(opposite) - reference));
  });
  return sum;
}
} // namespace ActiveFlux::internal
