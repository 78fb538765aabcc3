#pragma once

#include <active_flux/equations/traits.h>
#include <active_flux/equations/wave_kinds.h>
#include <active_flux/numerics/tuning.h>

namespace ActiveFlux::internal
{
/// The speed of the flow in the state `q`, and the largest speed of sound relative to it.
template <class Law, class State>
auto speed_parts(const Law &law, const State &q)
{
  using Number = typename State::value_type;
  using Vector = Values<Law::dimension, Number>;
  const State w = law.to_primitive(q);
  Vector drift;
  Number spread(0.);
  unroll<Law::dimension>([&](const int d) {
    const State speeds = law.waves(w, Vector::unit(d)).speeds;
    drift[d] = 0.5 * (speeds[slow_sound<Law>] + speeds[fast_sound<Law>]);
    spread = max(spread, speeds[fast_sound<Law>] - drift[d]);
  });
  return std::pair{Law::dimension == 1 ? abs(drift[0]) : sqrt(dot(drift, drift)), spread};
}

/// The largest speed of sound in the state `q`, with the flow, if the law is the same in all
/// directions.
template <class Law, class State>
auto max_speed(const Law &law, const State &q)
{
  const auto [flow, waves] = speed_parts(law, q);
  return flow + waves;
}

/// The largest speed of a wave of the state `q` along a coordinate axis.
template <class Law, class State>
auto max_speed_along_axes(const Law &law, const State &q)
{
  using Vector = Values<Law::dimension, typename State::value_type>;
  auto result = max_speed(law, q, Vector::unit(0));
  unroll<Law::dimension - 1>(
      [&](const int d) { result = max(result, max_speed(law, q, Vector::unit(d + 1))); });
  return result;
}

/// The mean of those speeds over the axes. The Courant numbers along the axes add up, so this is
/// what limits a step of a method that is as stable in 1D as in more dimensions.
template <class Law, class State>
auto mean_speed_along_axes(const Law &law, const State &q)
{
  using Number = typename State::value_type;
  Number sum(0.);
  unroll<Law::dimension>(
      [&](const int d) { sum += max_speed(law, q, Values<Law::dimension, Number>::unit(d)); });
  return (1. / Law::dimension) * sum;
}

/// The lines from a node of a lattice to its nearest ones, besides the axes.
template <int dim>
constexpr auto lattice_lines()
{
  if constexpr (dim == 2)
    return std::array<Values<2>, 6>{{{1, 1}, {1, -1}, {2, 1}, {2, -1}, {1, 2}, {1, -2}}};
  else
    return std::array<Values<3>, 10>{{{1, 1, 0},
                                      {1, -1, 0},
                                      {1, 0, 1},
                                      {1, 0, -1},
                                      {0, 1, 1},
                                      {0, 1, -1},
                                      {1, 1, 1},
                                      {1, 1, -1},
                                      {1, -1, 1},
                                      {1, -1, -1}}};
}

/// The same in any direction, for any law. The speed is a convex function of the direction, so
/// these lines miss at most 3% of it in 2D and 12% in 3D.
template <class Law, class State>
auto max_speed_in_any_direction(const Law &law, const State &q)
{
  constexpr int dim = Law::dimension;
  using Number = typename State::value_type;
  Number result = max_speed(law, q);
  if constexpr (has_waves_beyond_sound<Law>)
    result = max(result, max_speed_along_axes(law, q));
  if constexpr (dim > 1 && !ModuleOf<Law>::is_isotropic) {
    constexpr auto lines = lattice_lines<dim>();
    unroll<lines.size()>([&](const int l) {
      const Values<dim> unit = (1. / std::sqrt(dot(lines[l], lines[l]))) * lines[l];
      result =
          max(result, max_speed(law, q, Values<dim, Number>::from([&](int d) { return unit[d]; })));
    });
  }
  return result;
}

/// Whether the waves of a state are too nearly parallel to be limited one by one.
template <class Law, class State>
auto is_cold([[maybe_unused]] const Law &law, [[maybe_unused]] const State &q)
{
  if constexpr (!has_sound<Law> || !Law::has_eigenvectors) {
    return Mask<typename State::value_type>(false);
  } else {
    const auto [flow, waves] = speed_parts(law, q);
    return flow > tuning::cold_mach_number * waves;
  }
}

/// The size of each component. One that is zero, like the momentum of a gas at rest, gets it from
/// its flux, with the `crossing_time` of the fastest wave over a unit of length.
template <class Law, class State>
State sizes(const Law &law, const State &q, const double crossing_time)
{
  const auto flux = law.flux(q);
  return State::from([&](const int c) {
    auto carried = abs(flux[0][c]);
    unroll<Law::dimension - 1>([&](const int d) { carried = max(carried, abs(flux[d + 1][c])); });
    return abs(q[c]) + crossing_time * carried;
  });
}

/// The largest speed that a state made of `q` and its like may have. In a nearly empty cell, a
/// small error of the momentum is a large one of the velocity, and would stall the time step.
template <class Law, class State>
auto speed_cap(const Law &law, const State &q)
{
  const auto [flow, waves] = speed_parts(law, q);
  return flow + tuning::speed_cap_factor * waves;
}
} // namespace ActiveFlux::internal
