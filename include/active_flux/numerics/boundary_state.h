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
  if (is_finite_and_admissible(law, q))
    return q;
  // A gas has no state for a vacuum, so a trace of the given one, at rest, stands in for it.
  const State w = tuning::vacuum_share * law.to_primitive(given);
  const State trace = State::from([&](const int c) { return c == 0 || c > dim ? w[c] : 0.; });
  return q[0] < w[0] ? law.to_conserved(trace) : upwind;
}

/// For any other system, the staggered scheme of Nessyahu and Tadmor (1990), which needs nothing
/// but the flux, solves the problem on a small mesh.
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

/// Whether an admissible state differs so little from the `inner` one that a slope explains it.
template <class Law, class State>
bool is_gentle_jump(const AdmissibleSet<Law> &set, const State &inner, const State &other)
{
  const State size = sizes(set.law, inner, set.limits.crossing_time());
  return set.contains(other) && relative_size(other - inner, size) < tuning::gentle_jump;
}

/// The outward flux of the cell with the average `inner`, whose Riemann problem has the state
/// `on_boundary`. A gas that flies from a vacuum would cool until its pressure is lost in rounding.
/// It has the same solution at a wall, whose first-order flux warms it.
template <class Law, class State, class Direction>
State godunov_flux(const AdmissibleSet<Law> &set, [[maybe_unused]] const State &inner,
                   const State &on_boundary, const Direction &normal)
{
  if constexpr (has_riemann_solver<Law>)
    if (on_boundary[0] < tuning::void_share * inner[0] && !set.contains(State::zero())) {
      const double momentum = dot(inner.template part<Law::dimension>(1), normal);
      State image = inner;
      unroll<Law::dimension>([&](const int d) { image[1 + d] -= 2. * momentum * normal[d]; });
      if (momentum < 0.)
        return LaxFriedrichs<State>(set, {set, inner, normal}, {set, image, normal}).flux();
    }
  return along(set.law.flux(on_boundary), normal);
}
} // namespace ActiveFlux::internal
