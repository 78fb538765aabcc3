#pragma once

#include <active_flux/base/exceptions.h>
#include <active_flux/equations/exact/riemann.h>
#include <active_flux/equations/exact/root.h>
#include <active_flux/numerics/first_order_flux.h>

#include <optional>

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
           tolerance * 0.5 * (fastest - slowest);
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

/// For a scalar law it has the least flux of all values from `inner` up to `given`, or the largest
/// of those down to it (Osher 1984).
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

template <class Law, class = void>
constexpr bool has_riemann_solver = false;

template <class Law>
constexpr bool
    has_riemann_solver<Law, std::void_t<decltype(std::declval<Law>().exact_riemann_solver())>> =
        true;

/// For a law with an exact solver. Its primitive variables are a density, a vector, and scalars.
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
  // A gas has no state for a vacuum, so a trace of the given one stands in for it.
  const State vacuum = tuning::vacuum_share * given;
  return q[0] < vacuum[0] ? vacuum : is_finite_and_admissible(law, q) ? q : upwind;
}

/// For any other system, the first-order scheme solves the problem on a small mesh.
template <class Law, class State, class Direction>
State computed_boundary_state(const AdmissibleSet<Law> &set, const State &inner, const State &given,
                              const Direction &normal)
{
  constexpr int n = tuning::riemann_steps;
  std::vector<State> q(n + 1, inner);
  q.resize(2 * n + 2, given);
  std::vector<State> fluxes(q.size());
  for (int step = 0; step < n; ++step) {
    // These are the cells that the jump has reached, and that can still reach the boundary.
    const int reach = std::min(step + 1, n - step);
    double fastest = 0.;
    std::optional<FaceSide<State>> left(std::in_place, set, q[n - reach], normal);
    for (int i = n - reach; i <= n + reach; ++i) {
      const LaxFriedrichs<State> face(set, *left, {set, q[i + 1], normal});
      fluxes[i] = face.flux();
      fastest = std::max(fastest, face.speed);
      left = face.right;
    }
    for (int i = n - reach + 1; i <= n + reach; ++i)
      q[i] -= (tuning::guarded_cfl_share / fastest) * (fluxes[i] - fluxes[i - 1]);
  }
  const State middle = 0.5 * (q[n] + q[n + 1]);
  return set.contains(middle) ? middle : given;
}

template <class Law, class State, class Direction>
[[gnu::noinline]] State boundary_state(const AdmissibleSet<Law> &set, const State &inner,
                                       const State &given, const Direction &normal)
{
  const Law &law = set.law;
  if constexpr (Law::is_scalar_law) {
    return scalar_boundary_state(law, inner, given, normal);
  } else {
    const std::optional<State> linearised = linearised_boundary_state(
        law, inner, given, normal,
        has_riemann_solver<Law> ? tuning::weak_wave : tuning::moderate_wave);
    if (linearised && set.contains(*linearised))
      return *linearised;
    if constexpr (has_riemann_solver<Law>)
      return exact_boundary_state(law, inner, given, normal);
    else
      return computed_boundary_state(set, inner, given, normal);
  }
}
} // namespace ActiveFlux::internal
