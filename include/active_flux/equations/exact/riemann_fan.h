#pragma once

#include <active_flux/base/components.h>

namespace ActiveFlux::internal
{
/// The solution of a 1D Riemann problem, in primitive variables.
struct RiemannFan
{
  double slowest, fastest;              ///< Outside of these speeds the data are undisturbed.
  std::function<Components(double)> at; ///< As a function of x / t.
};

/// Maps the left and the right primitive state to the solution.
using RiemannSolver = std::function<RiemannFan(const Components &, const Components &)>;
} // namespace ActiveFlux::internal
