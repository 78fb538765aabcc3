#pragma once

#include <active_flux/numerics/flux_splitting.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// Proposes the new point values and the fluxes of a forward Euler stage. A point value changes by
///
///     dq/dt = -div f(q) + sum over its normals n of D(n) [dq/dn] / 2,
///
/// and the flux through a face is Simpson's rule. `sense(stencil)` is called at each face, while
/// its nodes are at hand.
template <class Law, class Grid, class Sense>
void split_fluxes(const Law &law, const Grid &grid, const Fields<Grid> &u, const Sense &sense)
{
  using State = typename Grid::State;
  grid.for_each_stencil(u.old_values, u.centres, [&law, u, sense](const auto &point) {
    const auto flux = [&](const State &q) { return law.flux(q); };
    const Damping damping(law, point.value);
    State rate = -point.divergence(flux);
    point.for_each_kink(
        [&](const auto &normal, const State &jump) { rate += damping(normal, jump); });
    if constexpr (std::decay_t<decltype(point)>::is_face) {
      const State face_flux =
          point.face_mean([&](const auto &node) { return flux(u.old_values[node]); });
      sense(point);
      u.fluxes.set(point.place, face_flux);
    }
    u.advance(point.place, point.value, rate);
  });
}
} // namespace ActiveFlux::internal
