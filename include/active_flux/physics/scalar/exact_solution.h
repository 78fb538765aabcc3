#pragma once

#include <active_flux/equations/exact/box_problem.h>

namespace ActiveFlux::internal
{
/// Any data for a linear flux, and for a convex one in 1D. Smooth data until a shock forms. Jumps
/// for any flux in 1D, and for a convex one that is the same in both directions in 2D.
template <int dim>
Field<dim> solve_scalar_law(const BoxProblem<dim> &problem, double time);
} // namespace ActiveFlux::internal
