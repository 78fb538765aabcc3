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

RiemannSolver euler_riemann_solver(double gamma);

/// With gamma = 2 and K = g / 2, this solves the shallow-water equations. Either side may be dry.
RiemannSolver isentropic_riemann_solver(double gamma, double K);

/// Data that fly apart too fast have no solution, and give an InputError.
RiemannSolver p_system_riemann_solver(double gamma);

RiemannSolver acoustic_riemann_solver();

/// A scalar flux along one direction, and its derivative.
struct ScalarFlux
{
  std::function<double(double)> f, speed;
};

/// The entropy solution for any flux, convex or not.
RiemannSolver scalar_riemann_solver(const ScalarFlux &flux);
} // namespace ActiveFlux::internal
