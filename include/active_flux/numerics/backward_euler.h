#pragma once

#include <active_flux/numerics/source_term.h>

namespace ActiveFlux::internal
{
/// Whether a state is admissible, and would be so after rounding errors that go on from `origin`.
template <class Law, class State>
auto is_safely_admissible(const Law &law, const State &q, const State &origin)
{
  const State beyond = State::from([&](const int c) {
    return q[c] + minmod(tuning::rounding_margin * abs(q[c]) * sign_of(q[c] - origin[c]),
                         (q[c] - origin[c]) * (1. / tuning::rounding_margin));
  });
  return is_finite_and_admissible(law, q) && law.is_admissible(beyond);
}

/// Solves `q = start + k S(q)` by Newton's method, in each lane by itself. Its steps are damped so
/// that the residual falls (Deuflhard 2004).
template <class Law, class Number>
class BackwardEuler
{
  static constexpr int n = Law::n_components;
  using State = Values<n, Number>;

public:
  /// Differences are measured against `size`.
  BackwardEuler(const SourceTerm<Law, Number> &source, const double time, const State &guess,
                const State &size, const double dt)
      : source(source), time(time), dt(dt), size(size), q(guess), rate(source(guess, time))
  {
    differentiate(Mask<Number>(true));
  }

  /// The sum of the eigenvalues of the source's Jacobian, times the step.
  Number trace() const
  {
    Number sum(0.);
    unroll<n>([&](const int i) { sum += columns[i][i]; });
    return dt * sum;
  }

  /// An estimate of the largest of them, which like the trace does not depend on the units.
  Number stiffness() const
  {
    Number squares(0.);
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
        squares += (dt * columns[i][j]) * (dt * columns[j][i]);
    return max(abs(trace()), sqrt(abs(squares)));
  }

  /// The solution is not admissible only if the source drives the state out of the set.
  State solve(const State &start, const Number &weight, const Mask<Number> &active)
  {
    k = weight;
    const State guess = q;
    const State first_rate = rate;
    // The edge of the set is curved, so the straight way to an admissible solution may cross it.
    const auto is_solved = iterate(start, active, false);
    const auto again = active && !(is_solved && is_safely_admissible(source.law, q, guess));
    if (any(again)) {
      const State unconstrained = q;
      const auto leaves =
          again && is_solved &&
          !is_finite_and_admissible(source.law, q + Number(tuning::newton_tolerance) * (guess - q));
      q = select(again, guess, q);
      rate = select(again, first_rate, rate);
      differentiate(again);
      const auto is_solved_inside = iterate(start, again, true);
      q = select(leaves && !is_solved_inside, unconstrained, q);
    }
    return select(is_finite(rate), q, rate);
  }

  /// `(1 - k J)^-1 r`, with the Jacobian J: what is left of a disturbance after the step. A
  /// component without a source is passed on exactly, which keeps it conserved.
  ACTIVE_FLUX_RARE State damp(const State &r) const
  {
    std::array<State, n> rows;
    for (int i = 0; i < n; ++i)
      rows[i] = State::unit(i) - k * row(i);
    const State solution = internal::solve(rows, r);
    return State::from([&](const int i) {
      return select(largest_entry(magnitudes(row(i))) > Number(0.), solution[i], r[i]);
    });
  }

private:
  State row(const int i) const
  {
    return State::from([&](const int j) { return columns[j][i]; });
  }

  /// Returns where the residual has vanished. Elsewhere `q` is the best state that was found.
  ACTIVE_FLUX_RARE Mask<Number> iterate(const State &start, Mask<Number> active,
                                        const bool stays_inside)
  {
    const auto may_go = [&](const State &state) {
      return stays_inside ? is_safely_admissible(source.law, state, q) : is_finite(state);
    };
    Mask<Number> is_solved(false);
    Number damping(1.);
    for (int iteration = 0; iteration < tuning::newton_iterations && any(active); ++iteration) {
      const State step = damp((start - q) + k * rate);
      const State trial = q + damping * step;
      const State trial_rate = source(trial, time);
      const State next = damp((start - trial) + k * trial_rate);
      const Number length = relative_size(step, size + magnitudes(trial));
      const Number rest = relative_size(next, size + magnitudes(trial));
      const auto is_near = rest <= Number(tuning::newton_tolerance);
      const auto moves = active && is_finite(next) && may_go(trial) && (is_near || rest < length);

      // The last correction is not looked at, so it must not take a component to a new sign.
      const State last = State::from([&](const int c) {
        const Number corrected = trial[c] + next[c];
        const auto is_new = sign_of(corrected) * sign_of(trial[c]) < Number(0.) &&
                            sign_of(corrected) * sign_of(q[c]) < Number(0.);
        return select(is_new, trial[c], corrected);
      });
      q = select(moves, select(is_near && may_go(last), last, trial), q);
      rate = select(moves, trial_rate, rate);
      is_solved = is_solved || (moves && is_near);
      active = active && !is_solved && is_finite(step) &&
               damping * length > Number(tuning::newton_tolerance);
      damping = select(moves, min(2. * damping, Number(1.)), 0.5 * damping);
      if (any(active && moves))
        differentiate(active && moves);
    }
    return is_solved;
  }

  /// By differences, since a source need not be written for Sacado's numbers, or have a derivative.
  ACTIVE_FLUX_RARE void differentiate(const Mask<Number> &wanted)
  {
    constexpr double share = tuning::difference_share;
    const auto column = [&](const int c, const Number &change) {
      State moved = q;
      moved[c] += change;
      const State difference = source(moved, time) - rate;
      return select(abs(change) > Number(0.), (1. / (moved[c] - q[c])) * difference, State::zero());
    };
    for (int c = 0; c < n; ++c) {
      const Number change = share * (abs(q[c]) + share * size[c]) * sign_of(q[c]);
      const Number reach = max(size[c], abs(dt * rate[c]));
      State slope = column(c, change);
      // Beside the other terms of the source, a tiny component and its change are lost in rounding.
      const auto is_lost = abs(change * slope[c]) <= (10. * share * share) * abs(rate[c]) &&
                           abs(q[c]) < 0.01 * reach;
      if (any(wanted && is_lost))
        slope = select(is_lost, column(c, share * reach * sign_of(q[c])), slope);
      if (any(wanted && !is_finite(slope)))
        slope = select(is_finite(slope), slope, column(c, -change));
      columns[c] = select(wanted, select(is_finite(slope), slope, State::zero()), columns[c]);
    }
  }

  const SourceTerm<Law, Number> &source;
  const double time, dt;
  const State size;
  State q, rate;
  std::array<State, n> columns = {};
  Number k = Number(0.);
};
} // namespace ActiveFlux::internal
