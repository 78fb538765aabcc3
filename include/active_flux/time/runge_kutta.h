#pragma once

#include <vector>

namespace ActiveFlux::internal
{
/// Stage `i` of a method takes the values `u_i` to
///
///     u_i + sum over j < i of weights[j] (u_j - u_i) + length dt L(u_i),
///
/// where `u_0` is the state at the start of the step. Times are fractions of the step. Viscous
/// terms `V` add to that
///
///     dt (sum over j <= i of diffusion[j] V(u_j) + implicit V(u_{i+1})).
struct StageRule
{
  std::vector<double> weights;
  double length;
  double share;     ///< Of its fluxes in those of the whole step.
  double flux_time; ///< When the fluxes see the boundary.
  double end_time;  ///< When the result holds.

  std::vector<double> diffusion = {};
  double implicit = 0.;
  double diffusion_share = 0.; ///< Of `V(u_i)` in the whole step.
};

using Method = std::vector<StageRule>;

/// The one stage of an evolution operator.
Method evolution_step();

/// Each stage of this method is a convex combination of forward Euler steps.
/// Viscous terms that are implicit have second order in it.
Method strongly_stable_method(int order_in_space, bool is_implicit = false);

/// A method whose errors stay below those of stencils of order 4 or 6.
Method accurate_method(int order_in_space);

/// A method of fourth order whose viscous terms are implicit.
Method accurate_implicit_method();
} // namespace ActiveFlux::internal
