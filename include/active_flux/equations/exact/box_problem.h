#pragma once

#include <active_flux/discretization/boundary.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/equations/exact/riemann_fan.h>

#include <algorithm>
#include <cmath>

namespace ActiveFlux::internal
{
/// An initial value problem on a box. States are primitive.
template <int dim>
struct BoxProblem
{
  const ConservationLaw<dim> &law;
  Field<dim> data;
  Position<dim> lower, upper;
  std::array<BoundaryKind, std::size_t{2} * dim> sides;

  /// The data continued to all of space: periodically, or by their values on the boundary.
  Components extended(Position<dim> x) const
  {
    for (int d = 0; d < dim; ++d) {
      const double length = upper[d] - lower[d];
      const double inset = 1e-14 * std::max(std::abs(lower[d]), std::abs(upper[d]));
      if (sides[2 * d] == BoundaryKind::periodic)
        x[d] -= length * std::floor((x[d] - lower[d]) / length);
      else
        x[d] = std::clamp(x[d], lower[d] + inset, upper[d] - inset);
    }
    return data(x);
  }
};

// The built-in solvers return the primitive solution at a time, or throw an InputError that says
// why they cannot. The solution is a NaN wherever they meet one later.

/// Piecewise constant data, until the waves of two jumps meet.
Field<1> solve_riemann_problems(const BoxProblem<1> &problem, const RiemannSolver &solver,
                                double time);

} // namespace ActiveFlux::internal
