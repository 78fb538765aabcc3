#pragma once

#include <active_flux/equations/exact/riemann_fan.h>

namespace ActiveFlux::internal
{
/// A scalar flux along one direction, and its derivative.
struct ScalarFlux
{
  std::function<double(double)> f, speed;
};

/// The entropy solution for any flux, convex or not.
RiemannSolver scalar_riemann_solver(const ScalarFlux &flux);
} // namespace ActiveFlux::internal
