#pragma once

#include <active_flux/numerics/flux_splitting.h>
#include <active_flux/numerics/roughness.h>
#include <active_flux/schemes/mesh/grid.h>

namespace ActiveFlux::internal
{
/// Proposes the fluxes and point values of a forward Euler stage of flux splitting on any mesh.
template <class Law, class Grid>
class MeshSplitting
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using Vector = typename Grid::Vector;

public:
  MeshSplitting(const Law &law, const Grid &grid, const double dt) : law(law), grid(grid), dt(dt) {}

  void propose(const EdgeSensor<Law> &sensor) const
  {
    grid.for_each_pack(grid.slots.n_faces, [&](const int f) { at_face(sensor, f); });
    grid.for_each_pack(grid.slots.n_vertices, [&](const int v) { at_vertex(v); });
  }

private:
  /// The derivative along the face is exact; across it, each wave takes the one from its own side.
  void at_face(const EdgeSensor<Law> &sensor, const int f) const
  {
    using C = FaceColumns;
    grid.stencils.faces.fetch_ahead(f);
    const auto face = grid.stencils.faces.template view<Number>(f);
    const Vector normal = face.vector(C::normal);
    const typename Grid::Cross q = grid.cross(f);
    std::array<State, 5> flux;
    unroll<5>([&](const int i) { flux[i] = along(law.flux(q.across[i]), normal); });
    const auto at_start = law.flux(q.start);
    const auto at_end = law.flux(q.end);
    grid.fluxes.set({f}, simpson(along(at_start, normal), flux[2], along(at_end, normal)));

    const State divergence = along(std::array{at_end[0] - at_start[0], at_end[1] - at_start[1]},
                                   face.vector(C::flux_along)) +
                             (face.number(C::flux_left) * end_slope(flux[2], flux[1], flux[0]) +
                              face.number(C::flux_right) * end_slope(flux[2], flux[3], flux[4]));
    const State jump = grid.jump(f, q);
    const State damping = Damping(law, q.across[2])(normal, jump);
    grid.new_values.set({f}, q.across[2] + Number(dt) * (damping - divergence));
    grid.sense(sensor, f, q, jump);
  }

  /// The gradient is the least-squares fit to the slopes along the spokes. What each slope has
  /// beyond it is damped.
  void at_vertex(const int v) const
  {
    using C = SpokeColumns;
    const Table<C> &spokes = grid.stencils.spokes;
    spokes.fetch_ahead(v);
    const Consecutive place = {grid.slots.first_vertex + v};
    const State q = grid.old_values[place];
    const auto flux = law.flux(q);
    std::array<State, max_spokes> slopes;
    std::array<State, 2> gradient = {State::zero(), State::zero()};
    State rate = State::zero();
    for (int k = 0; k < spokes.length(v); ++k) {
      const auto spoke = spokes.template view<Number>(v, k);
      const State middle = grid.old_values[spoke.at(C::middle)];
      const State far = grid.old_values[spoke.at(C::far)];
      const auto at_middle = law.flux(middle);
      const auto at_far = law.flux(far);
      slopes[k] = end_slope(q, middle, far);
      unroll<2>([&](const int d) {
        gradient[d] += (spoke.number(C::weight) * spoke.number(C::direction + d)) * slopes[k];
        rate -= spoke.number(C::flux_weight + d) * end_slope(flux[d], at_middle[d], at_far[d]);
      });
    }
    const Damping damping(law, q);
    for (int k = 0; k < spokes.length(v); ++k) {
      const auto spoke = spokes.template view<Number>(v, k);
      const State residual = slopes[k] - along(gradient, spoke.vector(C::reach));
      rate += spoke.number(C::weight) * damping(spoke.vector(C::direction), residual);
    }
    grid.new_values.set(place, q + Number(dt) * rate);
  }

  const Law &law;
  const Grid &grid;
  double dt;
};
} // namespace ActiveFlux::internal
