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
    return {near, Number(4.) * first - Number(2.) * second, Number(3.) * (second - first)};
  }

  /// The parabola with the value `middle` at 1/2.
  static Parabola interpolating(const Value &near, const Value &middle, const Value &far)
  {
    const Value first = middle - near;
    const Value second = far - middle;
    return {near, Number(3.) * first - second, Number(2.) * (second - first)};
  }

  /// The function `s -> (*this)(factor * s)`.
  Parabola scaled(const Number &factor) const
  {
    return {near, factor * slope, (factor * factor) * bend};
  }

  Value operator()(const Number &s) const { return near + s * (slope + s * bend); }
};

/// Simpson's rule: the mean of the parabola through three equidistant values.
template <int n, class Number>
Values<n, Number> simpson(const Values<n, Number> &first, const Values<n, Number> &middle,
                          const Values<n, Number> &last)
{
  return middle + Number(1. / 6.) * ((first - middle) + (last - middle));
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

/// The inverse of Simpson's rule: the middle value of the parabola with the given mean.
template <int n, class Number>
Values<n, Number> middle_value(const Values<n, Number> &first, const Values<n, Number> &mean,
                               const Values<n, Number> &last)
{
  return mean - Number(0.25) * ((first - mean) + (last - mean));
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

/// The mean of a biparabola over the reference cell. Vertices and edges are in the order of
/// deal.II.
template <int n, class Number>
Values<n, Number> square_mean(const std::array<Values<n, Number>, 4> &vertices,
                              const std::array<Values<n, Number>, 4> &edges,
                              const Values<n, Number> &centre)
{
  return simpson(simpson(vertices[0], edges[2], vertices[1]), simpson(edges[0], centre, edges[1]),
                 simpson(vertices[2], edges[3], vertices[3]));
}

/// How much the average over a cell exceeds the mean over the reference cell. `skew` is the
/// gradient of the Jacobian determinant there, relative to its mean.
template <int n, class Number>
Values<n, Number> skew_excess(const std::array<Values<n, Number>, 4> &vertices,
                              const std::array<Values<n, Number>, 4> &edges,
                              const Values<2, Number> &skew)
{
  const auto &v = vertices;
  return (skew[0] * (1. / 12.)) * simpson(v[1] - v[0], edges[1] - edges[0], v[3] - v[2]) +
         (skew[1] * (1. / 12.)) * simpson(v[2] - v[0], edges[3] - edges[2], v[3] - v[1]);
}

/// The value at the centre of a biparabola with the given mean over the reference cell. Vertices
/// and edges are in the order of deal.II.
template <int n, class Number>
Values<n, Number> centre_value(const std::array<Values<n, Number>, 4> &vertices,
                               const std::array<Values<n, Number>, 4> &edges,
                               const Values<n, Number> &mean)
{
  // The grouping is the same under all symmetries of the square.
  const auto at_vertices =
      Number(0.25) * ((vertices[0] + vertices[3]) + (vertices[1] + vertices[2]));
  const auto at_edges = Number(0.25) * ((edges[0] + edges[1]) + (edges[2] + edges[3]));
  return mean + (Number(0.25) * (mean - at_vertices) + (mean - at_edges));
}
} // namespace ActiveFlux::internal
