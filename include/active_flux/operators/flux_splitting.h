#pragma once

#include <active_flux/numerics/flux_splitting.h>
#include <active_flux/operators/hooks.h>

namespace ActiveFlux::internal
{
/// Proposes the new point values and the fluxes of a forward Euler stage. A point value changes by
///
///     dq/dt = -div f(q) + sum over its normals n of D(n) [dq/dn] / 2,
///
/// and the flux through a face is the mean of that at its nodes. `sense(stencil)` is called at each
/// face, while these are at hand.
template <class Law, class Grid, class Sense>
void split_fluxes(const Law &law, const Grid &grid, Workspace<Grid::dimension> &work,
                  const Stage &stage, const Sense &sense)
{
  using State = typename Grid::State;
  const Fields<Grid> u(work, stage);
  const Given<Law, Grid> given(work.given);
  const HooksOf<Law, Grid> hooks(law, grid, work, stage);
  const double at_rest = work.rest_damping;
  const auto nodes = given.beside_points(u.old_values);
  grid.for_each_stencil(nodes, given.beside_centres(u.centres), [=, &law](const auto &point) {
    if (hooks.owns_all(point.place))
      return;
    const Levelled here(law, point);
    const auto &local = law_at(law, here.fields);
    Damping damping(local, here.value, at_rest);
    hooks.adjust_damping(damping, point.place);
    State rate = -point.divergence([&](const auto &node) { return here.point_flux(node); });
    here.for_each_kink(
        [&](const auto &normal, const State &jump) { rate += damping(normal, jump); });
    u.advance(point.place, here.value, rate);
    if constexpr (std::decay_t<decltype(point)>::is_face) {
      u.set_flux(point.place,
                 point.face_mean([&](const auto &node) { return here.flux(nodes[node]); }));
      sense(point);
    }
  });

  // A mirror image alone is an upwind stencil at third order only.
  constexpr int n = Law::n_components;
  work.boundary->for_each_exit([&](const auto &exit, const auto &outward) {
    const int slot = exit.nodes[0];
    const auto q = to_values<n>(stage.old_values.read(slot));
    // An empty point follows its cells, and no later loop may visit it.
    if (HooksOf<Law, Grid>::owns_cells && q[0] == 0.)
      return;
    const auto fields = work.boundary->template fields_at<Law>(slot);
    auto slope = exit_slope<n>(exit, stage.old_values, work.grid->centres_of(stage.old_values));
    if constexpr (ModuleOf<Law>::is_well_balanced)
      slope = ModuleOf<Law>::beyond_rest(
          law, q, fields, slope,
          exit_slope<Law::n_given_fields>(exit, work.given.values, work.given.centres));
    if (!(largest_entry(magnitudes(slope)) > 0.))
      return;
    const auto &local = law_at(law, fields);
    Damping damping(local, q, at_rest);
    hooks.adjust_damping(damping, slot);
    const auto rate = damping.outgoing(outward, slope);
    for (int c = 0; c < n; ++c)
      stage.new_values(slot, c) -= stage.length * rate[c];
  });
}
} // namespace ActiveFlux::internal
