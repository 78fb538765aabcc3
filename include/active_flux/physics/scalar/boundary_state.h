#pragma once

#include <active_flux/equations/equation.h>
#include <active_flux/equations/exact/root.h>
#include <active_flux/physics/scalar/tuning.h>

#include <optional>

namespace ActiveFlux::internal
{
/// The state on a prescribed boundary has the least flux of all values from `inner` up to `given`,
/// or the largest of those down to it (Osher 1984).
template <class Law, class State, class Direction>
State scalar_boundary_state(const Law &law, const State &inner, const State &given,
                            const Direction &normal)
{
  const auto speed = [&](const double q) { return law.waves(State{q}, normal).speeds[0]; };
  const double jump = given[0] - inner[0];
  const auto cost = [&](const State &q) { return sign_of(jump) * along(law.flux(q), normal)[0]; };

  // The candidates are told by the speeds, since close values differ in flux only by rounding.
  std::optional<State> best;
  const auto consider = [&](const State &q) { best = best && cost(*best) <= cost(q) ? *best : q; };
  bool leaves = speed(inner[0]) >= 0.;
  if (leaves)
    consider(inner);
  const double size = std::max(abs(inner[0]), abs(given[0]));
  const int n = abs(jump) > tuning::weak_wave * size ? tuning::speed_samples : 1;
  for (int i = 1; i <= n; ++i) {
    const double q = i == n ? given[0] : inner[0] + jump * i / n;
    const bool entered = !std::exchange(leaves, speed(q) >= 0.);
    if (entered && leaves)
      consider({root_between(speed, inner[0] + jump * (i - 1) / n, q)});
  }
  if (!leaves)
    consider(given);
  return *best;
}
} // namespace ActiveFlux::internal
