#pragma once

#include <active_flux/base/values.h>

/// Points and centres of equal cells form a lattice of half cells. These are the weights on it, for
/// the nodes that lie 1, 2 and 3 steps away on either side; doc/method.md has them as a table.
namespace ActiveFlux::internal
{
using Weights = std::array<double, 3>;

/// Of the differences `f(s) - f(-s)` in a derivative, times the cell size.
namespace CentralWeights
{
/// The mean of the slopes of the two parabolas that meet on a cell boundary.
constexpr Weights parabolas = {2., -1. / 2., 0.};

/// The slope of a parabola in its middle.
constexpr Weights middle = {1., 0., 0.};

constexpr Weights fourth = {4. / 3., -1. / 6., 0.};
constexpr Weights sixth = {3. / 2., -3. / 10., 1. / 30.};
} // namespace CentralWeights

/// Of the differences `q(s) - 2 q(0) + q(-s)` that turn such a derivative into an upwind one. At
/// third order their sum is half the jump of the slope.
namespace DampingWeights
{
constexpr Weights third = {2., -1. / 2., 0.};
constexpr Weights fourth = {2. / 3., -1. / 6., 0.};
constexpr Weights sixth = {1. / 2., -1. / 5., 1. / 30.};

/// How much of the damping of order 3 is left at order 4.
constexpr double fourth_share = fourth[0] / third[0];
} // namespace DampingWeights

/// The mean over a cell or an edge to sixth order, from its middle and the four nearest points.
namespace WideMean
{
constexpr std::array<int, 5> steps = {-3, -1, 0, 1, 3};
constexpr std::array<double, 5> weights = {-1. / 1080., 189. / 1080., 704. / 1080., 189. / 1080.,
                                           -1. / 1080.};

/// Of the centre in the tensor product of this rule.
template <int dim>
constexpr double centre_weight = weights[2] * centre_weight<dim - 1>;

template <>
inline constexpr double centre_weight<0> = 1.;
} // namespace WideMean

/// The sum of the magnitudes of the differences between consecutive states.
template <class State, std::size_t n>
State variation(const std::array<State, n> &q)
{
  State sum = magnitudes(q[1] - q[0]);
  unroll<n - 2>([&](const int i) { sum += magnitudes(q[i + 2] - q[i + 1]); });
  return sum;
}

/// The slope at the first of four nodes, against their order and times the cell size. It has second
/// order, and does not see by how much centres and points differ in a flow that is constant.
template <class State>
State slope_by_kinds(const std::array<State, 4> &q)
{
  return 2. * (q[0] - q[2]) - (q[1] - q[3]);
}
} // namespace ActiveFlux::internal
