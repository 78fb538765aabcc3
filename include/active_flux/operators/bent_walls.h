#pragma once

#include <active_flux/numerics/flux_splitting.h>
#include <active_flux/operators/hooks.h>

namespace ActiveFlux::internal
{
/// The flux of the equations that are linearised about a state, in its primitive variables.
template <class Law>
class LinearFlux
{
  static constexpr int dim = Law::dimension;
  using State = Values<Law::n_components>;

public:
  LinearFlux(const Law &law, const State &q)
      : law(law), w(law.to_primitive(q)), waves(along_axes(std::make_index_sequence<dim>()))
  {}

  std::array<State, dim> operator()(const State &q) const
  {
    const State change = law.to_primitive(q) - w;
    std::array<State, dim> flux;
    unroll<dim>([&](const int d) {
      const State amplitudes = waves[d].split(change);
      flux[d] = waves[d].conserved_change(waves[d].join(
          State::from([&](const int k) { return waves[d].speeds[k] * amplitudes[k]; })));
    });
    return flux;
  }

private:
  template <std::size_t... d>
  auto along_axes(std::index_sequence<d...> /*directions*/) const
  {
    return std::array{law.waves(w, Values<dim>::unit(d))...};
  }

  const Law &law;
  State w;
  std::array<decltype(std::declval<Law>().waves(State(), Values<dim>())), dim> waves;
};

/// A stagnation point would keep the entropy of the start for ever, and hand it to the whole wall,
/// although the layer that has it soon gets thinner than any cell. So where a point is much slower
/// than its neighbours, its contact waves are drawn towards the straight lines through theirs.
template <class Law, class Stencil>
auto stagnation_rate(const Law &law, const Stencil &point)
{
  using State = Values<Law::n_components>;
  const auto speed = [&](const State &q) { return speed_parts(law, q).first; };
  double fastest = 0.;
  point.for_each_ray([&](const auto &, const State &, const State &far) {
    fastest = std::max(fastest, speed(far));
  });
  const double excess = fastest - tuning::flow_damping * speed(point.value);
  if (!(excess > 0.))
    return State::zero();

  const State w = law.to_primitive(point.value);
  State bend = State::zero();
  point.for_each_ray([&](const auto &weight, const State &middle, const State &far) {
    bend += norm(weight) * (w + law.to_primitive(far) - 2. * law.to_primitive(middle));
  });
  const auto waves = law.waves(w, Values<Law::dimension>::unit(0));
  const State amplitudes = waves.split(bend);
  return waves.conserved_change(waves.join(State::from([&](const int k) {
    return is_wave<Law>(k, WaveKind::contact) ? -excess * amplitudes[k] : 0.;
  })));
}

/// No wave ties the entropy on a bent wall to that of the cells, so the truncation error of the
/// flux would pile up there, at a stagnation point without bound. The quasi-linear form of the
/// equations only carries the entropy along. This is what it adds to the rate. `flux_of(q)` is the
/// flux with which the point has been advanced.
template <class Law, class Stencil, class Flux>
auto quasi_linear_rate(const Law &law, const Stencil &point, const Flux &flux_of)
{
  using State = Values<Law::n_components>;
  const LinearFlux linear(law, point.value);
  State rate = point.divergence([&](const State &q) {
    auto flux = flux_of(q);
    const auto of_linear = linear(q);
    unroll<Law::dimension>([&](const int d) { flux[d] -= of_linear[d]; });
    return flux;
  });
  if constexpr (find_wave<Law>(WaveKind::contact) >= 0)
    rate += stagnation_rate(law, point);
  // The waves of a vacuum are not defined.
  return is_finite(rate) ? rate : State::zero();
}

/// Corrects the new values on bent walls, which have been advanced with one-sided derivatives.
///
/// Along the wall, these points must reach third order by themselves. Their truncation errors
/// cancel in Simpson's rule over a face, so its midpoint takes back what damping adds to that mean.
template <class Law, class Grid>
void advance_bent_walls(const Law &law, const Grid &grid, Workspace<Grid::dimension> &work,
                        const Stage &stage)
{
  constexpr int n = Law::n_components;
  constexpr int face_dim = Grid::dimension - 1;
  using State = Values<n>;
  const HooksOf<Law, Grid> hooks(law, grid, work, stage);
  const auto advance = [&](const auto &point, State rate) {
    const Levelled here(law, point);
    if constexpr (Law::has_eigenvectors)
      rate += quasi_linear_rate(law_at(law, here.fields, here.value), here,
                                [&](const State &q) { return here.point_flux_of(q); });
    for (int c = 0; c < n; ++c)
      stage.new_values(point.place.first, c) += stage.length * rate[c];
  };
  using States = typename Grid::template StatesOf<n, double>;
  const Given<Law, Grid, double> given(work.given);
  const auto points = given.beside_points(States(stage.old_values));
  const auto centres = given.beside_centres(States(work.grid->centres_of(stage.old_values)));
  grid.template for_each_bent_stencil<false>(points, centres, [&](const auto &corner) {
    const Levelled here(law, corner);
    const auto &local = law_at(law, here.fields);
    Damping damping(local, here.value, work.rest_damping);
    hooks.adjust_damping(damping, corner.place.first);
    State sum = State::zero();
    here.for_each_kink(
        [&](const auto &normal, const State &jump) { sum += damping(normal, jump); });
    work.wall_damping.write(corner.place.first,
                            to_components(is_finite(sum) ? sum : State::zero()));
    advance(corner, State::zero());
  });
  grid.template for_each_bent_stencil<true>(points, centres, [&](const auto &face) {
    const auto at = [&](const int j) {
      return to_values<n>(work.wall_damping.read(face.node(j).slot(0)));
    };
    advance(face, centre_value<face_dim>(at, State::zero()));
  });
}

/// Gives the faces of bent walls their fluxes. If the safeguard `limits`, it keeps those beside a
/// strong compression, and those that the module wants kept.
template <class Law, class Hooks>
void seal_bent_walls(const Law &law, const Hooks &hooks, const Workspace<Law::dimension> &work,
                     const Stage &stage, const bool limits)
{
  constexpr int n = Law::n_components;
  const auto state = [&](const int slot) { return to_values<n>(stage.old_values.read(slot)); };
  const auto fields = [&](const int slot) { return work.boundary->template fields_at<Law>(slot); };
  const auto flux = [&](const int midpoint, const int node) {
    return flux_around(law, state(midpoint), fields(midpoint), state(node), fields(node));
  };
  work.boundary->template bend_wall_fluxes<n>(flux, work.fluxes, [&](const int cell) {
    if (!limits)
      return true;
    if (stage.limits.everywhere || hooks.keeps_limited_flux(cell))
      return false;
    return work.compression(cell, 0) <
           tuning::gentle_compression * speed_parts(law_at(law, fields(cell)), state(cell)).second;
  });
}
} // namespace ActiveFlux::internal
