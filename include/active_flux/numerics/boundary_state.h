#pragma once

#include <active_flux/numerics/first_order_flux.h>

#include <optional>
#include <vector>

/// The state on a prescribed boundary is the solution at x / t = 0 of the Riemann problem between
/// the `inner` and the `given` state (Dubois and LeFloch 1988). The `normal` points outward.
namespace ActiveFlux::internal
{
/// The linearised solution; nothing if the speed of a wave changes across it by more than the share
/// `tolerance` of the speed of sound.
template <class Law, class State, class Direction>
std::optional<State> linearised_boundary_state(const Law &law, const State &inner,
                                               const State &given, const Direction &normal,
                                               const double tolerance)
{
  constexpr int last = State::size - 1;
  const State inside = law.to_primitive(inner);
  const State outside = law.to_primitive(given);
  const auto waves = law.waves(0.5 * (inside + outside), normal);
  const double slowest = waves.speeds[0];
  const double fastest = waves.speeds[last];
  const auto is_weak = [&](const State &left, const State &right, const int k) {
    return abs(law.waves(left, normal).speeds[k] - law.waves(right, normal).speeds[k]) <=
           tolerance * 0.5 * (waves.speeds[fast_sound<Law>] - waves.speeds[slow_sound<Law>]);
  };

  if constexpr (Law::has_eigenvectors) {
    const State amplitudes = waves.split(inside - outside);
    State right = outside;
    State result = outside;
    for (int k = last; k >= 0; --k) {
      const State left = right + waves.join(amplitudes[k] * State::unit(k));
      if (!is_weak(left, right, k))
        return std::nullopt;
      result = waves.speeds[k] >= 0. ? left : result;
      right = left;
    }
    return slowest >= 0. ? inner : fastest < 0. ? given : law.to_conserved(result);
  } else {
    // The state between the slowest and the fastest wave (Harten, Lax and van Leer 1983).
    const State flux_jump = along(law.flux(given), normal) - along(law.flux(inner), normal);
    const State between = fastest > slowest ? inner + (1. / (fastest - slowest)) *
                                                          (fastest * (given - inner) - flux_jump)
                                            : inner;
    const State middle = law.to_primitive(between);
    if (!is_weak(inside, middle, 0) || !is_weak(middle, outside, last))
      return std::nullopt;
    return slowest >= 0. ? inner : fastest <= 0. ? given : between;
  }
}

/// The staggered scheme of Nessyahu and Tadmor (1990), which needs nothing but the flux, solves the
/// problem on a small mesh.
template <class Law, class State, class Direction>
State computed_boundary_state(const AdmissibleSet<Law> &set, const State &inner, const State &given,
                              const Direction &normal)
{
  // Each step moves the cells by half a width, and the waves by less. So the waves fill one more
  // cell after each step, and lie between the first cell and the last.
  const auto flux = [&](const State &q) { return along(set.law.flux(q), normal); };
  std::vector<State> q = {inner, given};
  double ratio = infinity; // Of the step to the width.
  for (int step = 0; step < tuning::riemann_steps; ++step) {
    if ((step & (step - 1)) == 0)
      for (const State &state : q)
        ratio = std::min(ratio, tuning::riemann_cfl / max_speed(set.law, state, normal));
    // A cell hands half of itself to the new cell on its left, and half to that on its right.
    State handed = 0.5 * inner + ratio * flux(inner);
    State left = inner;
    for (std::size_t i = 0; i < q.size(); ++i) {
      const State here = q[i];
      const State right = i + 1 < q.size() ? q[i + 1] : given;
      State slope = State::from([&](const int c) {
        return minmod(0.5 * (right[c] - left[c]),
                      2. * minmod(here[c] - left[c], right[c] - here[c]));
      });
      if (!set.contains(here - slope) || !set.contains(here + slope))
        slope = State::zero();
      const State half_way =
          here - (0.5 * ratio) * (flux(here + 0.5 * slope) - flux(here - 0.5 * slope));
      const State shift = 0.125 * slope + ratio * flux(set.contains(half_way) ? half_way : here);
      q[i] = std::exchange(handed, 0.5 * here + shift) + (0.5 * here - shift);
      left = here;
    }
    q.push_back(given);
  }
  const State middle = 0.5 * (q[q.size() / 2 - 1] + q[q.size() / 2]);
  return set.contains(middle) ? middle : given;
}

} // namespace ActiveFlux::internal
