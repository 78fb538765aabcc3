#pragma once

#include <active_flux/base/exceptions.h>
#include <active_flux/numerics/boundary_state.h>
#include <active_flux/physics/gas/tuning.h>

namespace ActiveFlux::internal
{
/// The state on a prescribed boundary, from the exact Riemann solver of a law. Its
/// primitive variables are a density, a vector, and scalars.
template <class Law, class State, class Direction>
State exact_boundary_state(const Law &law, const State &inner, const State &given,
                           const Direction &normal)
{
  constexpr int dim = Law::dimension;
  const auto along_normal = [&](const State &q) {
    const State w = law.to_primitive(q);
    Components line = {w[0], dot(w.template part<dim>(1), normal)};
    std::for_each(w.entries + 1 + dim, std::end(w.entries), [&](double x) { line.push_back(x); });
    return line;
  };
  Components line;
  try {
    line = law.exact_riemann_solver()(along_normal(inner), along_normal(given)).at(0.);
  } catch (const InputError &) {
    return given; // There is no solution.
  }

  // The flow along the boundary is that of the side where the fluid comes from.
  const State &upwind = line[1] >= 0. ? inner : given;
  const Direction v = law.to_primitive(upwind).template part<dim>(1);
  const Direction velocity = v + (line[1] - dot(v, normal)) * normal;
  const State q = law.to_conserved(State::from([&](const int c) {
    return c == 0 ? line[0] : c <= dim ? velocity[c - 1] : line[c + 1 - dim];
  }));
  if (is_finite_and_admissible(law, q))
    return q;
  // A gas has no state for a vacuum, so a trace of the given one, at rest, stands in for it.
  const State w = tuning::vacuum_fraction * law.to_primitive(given);
  const State trace = State::from([&](const int c) { return c == 0 || c > dim ? w[c] : 0.; });
  return q[0] < w[0] ? law.to_conserved(trace) : upwind;
}

/// The outward flux of the cell with the average `inner`, whose Riemann problem has the state
/// `on_boundary`. A gas that flies from a vacuum would cool until its pressure is lost in rounding.
/// It has the same solution at a wall, whose first-order flux warms it.
template <class Law, class State, class Direction>
State gas_boundary_flux(const AdmissibleSet<Law> &set, const State &inner, const State &on_boundary,
                        const Direction &normal)
{
  if (on_boundary[0] < tuning::void_fraction * inner[0] && !set.contains(State::zero())) {
    const double momentum = dot(inner.template part<Law::dimension>(1), normal);
    State image = inner;
    unroll<Law::dimension>([&](const int d) { image[1 + d] -= 2. * momentum * normal[d]; });
    if (momentum < 0.)
      return LaxFriedrichs<State>(set, {set, inner, normal}, {set, image, normal}).flux();
  }
  return along(set.law.flux(on_boundary), normal);
}
} // namespace ActiveFlux::internal
