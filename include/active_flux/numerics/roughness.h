#pragma once

#include <active_flux/numerics/admissible_set.h>

namespace ActiveFlux::internal
{
/// The sum of the magnitudes of the differences between consecutive states.
template <class State, std::size_t n>
State variation(const std::array<State, n> &q)
{
  return State::from([&](const int c) {
    auto sum = abs(q[1][c] - q[0][c]);
    unroll<n - 2>([&](const int i) { sum += abs(q[i + 2][c] - q[i + 1][c]); });
    return sum;
  });
}

/// For each component, the relative size up to which a kink is left alone.
///
/// In 2D a kink in a vector alone is shear, since sound would show in the scalars too. Limiting it
/// would damp slow vortices at the speed of sound.
template <class Law>
[[gnu::noinline]] Values<Law::n_components> noise_levels()
{
  static const std::vector<Component> components =
      components_of(Law::conserved_variables(), Law::dimension);
  return Values<Law::n_components>::from([&](const int c) {
    return Law::dimension == 1 ? 2e-4 : components[c].direction < 0 ? 1e-3 : 0.1;
  });
}

template <class Law, class Number>
Mask<Number> is_small(const Number &kink, const Number &variation, const Number &noise)
{
  return abs(kink) <= (Law::dimension == 1 ? 0.1 : 0.5) * variation + noise;
}

/// Whether the reconstruction is too rough at a point of a face to be left alone.
///
/// `kink` is the jump of its normal derivative times the cell size, which is O(h^3) on smooth data
/// and of the size of the nearby `variation` at a discontinuity. Kinks below the fraction `noise`
/// of the state `q` itself do not count. A component that is zero, like the momentum of a gas at
/// rest, gets its scale from its flux.
template <class Law, class State>
auto is_rough(const AdmissibleSet<Law> &set, const State &kink, const State &variation,
              const State &q, const Values<State::size> &noise)
{
  using Number = typename State::value_type;
  const Limits &limits = set.limits;
  const double crossing_time = limits.max_speed > 0. ? 1. / limits.max_speed : 0.;

  const auto flux = set.law.flux(q);
  Mask<Number> smooth(true);
  unroll<State::size>([&](const int c) {
    const Number carried = max(abs(flux.front()[c]), abs(flux.back()[c]));
    const Number scale = Law::is_scalar_law ? Number(limits.bounds.upper - limits.bounds.lower)
                                            : abs(q[c]) + crossing_time * carried;
    smooth = smooth && is_small<Law>(kink[c], variation[c], noise[c] * scale);
  });
  return !smooth;
}

/// Whether a scalar moves across an edge, rather than along it.
template <class Law, class State, class Direction>
auto crosses(const Law &law, const State &q, const Direction &normal)
{
  const Direction velocity = law.velocity(q);
  const auto across = dot(velocity, normal);
  return !(across * across < 1e-3 * dot(velocity, velocity));
}

/// Finds the rough edges in 2D.
template <class Law>
class EdgeSensor
{
public:
  EdgeSensor(const Law &law, const Limits &limits) : set{law, limits} {}

  /// `q` are five nodes on the line across an edge, and `change` is that along it.
  template <class State, class Direction>
  auto operator()([[maybe_unused]] const Direction &normal, const std::array<State, 5> &q,
                  [[maybe_unused]] const State &change, const State &kink) const
  {
    if constexpr (Law::is_scalar_law) {
      // Kinks grow where a scalar rests or runs along the edge, and do no harm in a smooth slope.
      const auto rough = is_rough(set, kink, variation(q), q[2], noise);
      return !any(rough) ? rough
                         : rough && !(abs(kink[0]) <= 0.5 * abs(change[0])) &&
                               (crosses(set.law, q[0], normal) || crosses(set.law, q[4], normal));
    } else {
      // A part of the margin is cheaper, and clears most edges.
      Mask<typename State::value_type> smooth(true);
      unroll<State::size>([&](const int c) {
        smooth = smooth && is_small<Law>(kink[c], abs(q[3][c] - q[1][c]), noise[c] * abs(q[2][c]));
      });
      return all(smooth) ? !smooth : !smooth && is_rough(set, kink, variation(q), q[2], noise);
    }
  }

private:
  AdmissibleSet<Law> set;
  Values<Law::n_components> noise = noise_levels<Law>();
};
} // namespace ActiveFlux::internal
