#pragma once

#include <active_flux/numerics/first_order_flux.h>

/// Limiters against oscillations, applied to each wave on its own.
namespace ActiveFlux::internal
{
/// The waves between two conserved states, acting on conserved differences.
template <class Law, class State, class Direction>
class FaceWaves
{
  using Number = typename State::value_type;

public:
  FaceWaves(const Law &law, const State &left, const State &right, const Direction &normal)
      : waves(law.waves(law.to_primitive(Number(0.5) * (left + right)), normal))
  {}

  const State &speeds() const { return waves.speeds; }
  State split(const State &dq) const { return waves.split(waves.primitive_change(dq)); }
  State join(const State &amplitudes) const
  {
    return waves.conserved_change(waves.join(amplitudes));
  }

private:
  decltype(std::declval<Law>().waves(std::declval<State>(), std::declval<Direction>())) waves;
};

/// The curvature between two cells with the second differences `a` and `b`, as far as they agree.
template <class Number>
Number common_curvature(const Number &a, const Number &b)
{
  return minmod(minmod(4. * a - b, 4. * b - a), minmod(a, b));
}

/// `x`, brought into the smallest interval that holds zero, `a` and `b`.
template <class Number>
Number confine(const Number &x, const Number &a, const Number &b)
{
  return min(max(x, min(min(a, b), Number(0.))), max(max(a, b), Number(0.)));
}

/// Whether the speed of a scalar law both rises and falls between the given values.
template <class Law, class State, std::size_t n, class Direction>
auto has_inflection(const Law &law, const std::array<State, n> &values, const Direction &normal)
{
  using Number = typename State::value_type;
  Number lower = values[0][0];
  Number upper = lower;
  for (const State &q : values) {
    lower = min(lower, q[0]);
    upper = max(upper, q[0]);
  }
  constexpr int n_parts = 8;
  Mask<Number> rises(false);
  Mask<Number> falls(false);
  Number last = law.waves(State{lower}, normal).speeds[0];
  for (int i = 1; i <= n_parts; ++i) {
    const Number speed =
        law.waves(State{lower + (upper - lower) * (i * 1. / n_parts)}, normal).speeds[0];
    rises = rises || speed > last;
    falls = falls || speed < last;
    last = speed;
  }
  return rises && falls;
}

/// The limiter for an equation without eigenvectors. Each component may hold waves that go either
/// way, so it gets the room that both have, on top of the Lax-Friedrichs flux.
template <class State>
Limited<State> limit_components(const State &flux, const std::array<State, 6> &q,
                                const Fan<State> &fan)
{
  using Number = typename State::value_type;
  const State safe = fan.flux();
  const Number speed = max(fan.left.signal_speed, fan.right.signal_speed);
  Mask<Number> was_changed(false);
  const State granted = State::from([&](const int c) {
    const auto jump = [&](const int j) { return q[j + 1][c] - q[j][c]; };
    const Number excess = flux[c] - safe[c];
    const Number allowed = minmod(select(is_finite(excess), excess, Number(0.)),
                                  0.5 * speed * minmod(jump(2), 2. * minmod(jump(1), jump(3))));
    was_changed = was_changed || !(abs(allowed - excess) <= Number(0.));
    return allowed;
  });
  return {select(was_changed, safe + granted, flux), was_changed};
}

/// Limits a high-order flux so that no wave makes a new extremum, except for the room that smooth
/// curvature needs: the conditions of Suresh and Huynh (1997), put on the flux as by Daru and
/// Tenaud (2004).
///
/// `q` are the six averages around the face, `mesh_speed` is the cell size over the time step, and
/// `shock` the strongest compression nearby.
template <class Law, class State, class Direction, class Number>
Limited<State> limit_flux(const Law &law, const State &flux, const std::array<State, 6> &q,
                          const Fan<State> &fan, const Direction &normal, const Number &mesh_speed,
                          const Number &shock)
{
  if constexpr (!Law::has_eigenvectors)
    return limit_components(flux, q, fan);

  const FaceSide<State> &left = fan.left;
  const FaceSide<State> &right = fan.right;
  constexpr int last = State::size - 1;
  const Number zero(0.);
  const FaceWaves waves(law, left.q, right.q, normal);
  std::array<State, 5> jumps;
  unroll<5>([&](const int j) { jumps[j] = waves.split(q[j + 1] - q[j]); });
  const State central = Number(0.5) * (left.flux + right.flux);
  const State wanted = waves.split(flux - central);
  const State flux_jumps = waves.split(right.flux - left.flux);
  const Number sound = 0.5 * (waves.speeds()[last] - waves.speeds()[0]);

  // In and beside a shock all waves are damped. That prevents noise behind it, and carbuncles.
  const Number least_viscosity =
      Law::is_scalar_law ? zero : min(0.5 * shock, max(left.signal_speed, right.signal_speed));

  Mask<Number> was_changed(false);
  const State granted = State::from([&](const int k) {
    const Number here = jumps[2][k];
    const Number before = left.speeds[k];
    const Number after = right.speeds[k];
    // On a line of symmetry a jump is a rounding error, and says nothing of the speed.
    const auto is_telling = abs(here) > 1e-6 * (abs(jumps[1][k]) + abs(jumps[3][k]));
    const Number s =
        median(select(is_telling, flux_jumps[k] / here, waves.speeds()[k]), before, after);
    // An entropy fix after Harten and Hyman (1983). It sets in gradually, since the sign of the
    // speed of a gas at rest is a rounding error too.
    const Number viscosity = abs(s) + max(min(-before, after), zero);
    const Number upwind = -0.5 * max(viscosity, least_viscosity) * here;

    const auto rightward = s > zero;
    const Number behind = select(rightward, jumps[1][k], jumps[3][k]);
    const Number far_behind = select(rightward, jumps[0][k], jumps[4][k]);
    const Number ahead = select(rightward, jumps[3][k], jumps[1][k]);
    const Number bend = here - behind;
    const Number room = max(mesh_speed - abs(s), zero);
    const Number excess = select(is_finite(wanted[k]), wanted[k] - upwind, zero);
    Number allowed = confine(excess, abs(s) * here,
                             0.5 * abs(s) * (here - common_curvature(bend, ahead - here)));
    allowed = confine(allowed, room * behind,
                      0.5 * room * (behind + common_curvature(bend, behind - far_behind)));

    // A shock steepens by itself. Squeezed into one cell it would shed noise, so it gets minmod.
    if (!Law::is_scalar_law && (k == 0 || k + 1 == State::size)) {
      const Number own = max(before - after, zero);
      const Number strength = min(Number(1.), quotient_or(2. * own, own + sound, zero));
      const Number gentle = 0.5 * abs(s) * (room / mesh_speed) * minmod(here, behind);
      allowed += strength * (minmod(gentle, allowed) - allowed);
    }
    was_changed = was_changed || !(abs(allowed - excess) <= zero && is_finite(wanted[k]));
    return upwind + allowed;
  });
  const State result = select(was_changed, central + waves.join(granted), flux);

  // Around an inflection, only a monotone flux is known to select the right compound wave.
  if constexpr (Law::is_scalar_law) {
    const auto doubtful = has_inflection(law, std::array{q[1], q[2], q[3], q[4]}, normal);
    return {select(doubtful, fan.flux(), result), was_changed || doubtful};
  }
  return {result, was_changed};
}

/// Keeps each wave of a point value between the averages beside it, again except for curvature.
/// `q` are the four averages around the point.
template <class Law, class State, class Direction>
Limited<State> limit_point(const Law &law, const State &point, const std::array<State, 4> &q,
                           const Direction &normal)
{
  using Number = typename State::value_type;
  const FaceWaves waves(law, q[1], q[2], normal);
  const State mean = Number(0.5) * (q[1] + q[2]);
  const State wanted = waves.split(point - mean);
  std::array<State, 3> jumps;
  unroll<3>([&](const int j) { jumps[j] = waves.split(q[j + 1] - q[j]); });
  Mask<Number> was_changed(false);
  const State granted = State::from([&](const int k) {
    const Number half = 0.5 * abs(jumps[1][k]);
    const Number bulge =
        -0.5 * common_curvature(jumps[1][k] - jumps[0][k], jumps[2][k] - jumps[1][k]);
    const Number allowed = min(max(wanted[k], min(-half, bulge)), max(half, bulge));
    was_changed = was_changed || !(abs(allowed - wanted[k]) <= Number(0.));
    return select(is_finite(wanted[k]), allowed, Number(0.));
  });
  return {select(was_changed, mean + waves.join(granted), point), was_changed};
}
} // namespace ActiveFlux::internal
