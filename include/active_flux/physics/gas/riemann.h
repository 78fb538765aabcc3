#pragma once

#include <active_flux/equations/exact/riemann_fan.h>

namespace ActiveFlux::internal
{
RiemannSolver euler_riemann_solver(double gamma);

/// With gamma = 2 and K = g / 2, this solves the shallow-water equations. Either side may be dry.
RiemannSolver isentropic_riemann_solver(double gamma, double K);

/// Data that fly apart too fast have no solution, and give an InputError.
RiemannSolver p_system_riemann_solver(double gamma);
} // namespace ActiveFlux::internal
