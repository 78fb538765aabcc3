#pragma once

#include <active_flux/equations/equation.h>

/// The evolution of a 1D system with estimated curved characteristics: Barsukow (2021), section
/// 4.1. `q0` maps an offset from the point to the conserved state there, and `here` is `q0(0)`.
namespace ActiveFlux::internal
{
template <class Law, class State>
auto line_waves(const Law &law, const State &w)
{
  using Number = typename State::value_type;
  return law.waves(w, Values<1, Number>{Number(1.)});
}

/// The table of `f(-t (speeds[i] + speeds[k]) / 2)`, with each distinct entry evaluated once.
template <class Law, class State, class Function>
auto at_predictor_offsets(const State &speeds, const typename State::value_type &t,
                          const Function &f)
{
  constexpr int m = State::size;
  std::array<std::array<State, m>, m> table;
  unroll<m>([&](const int i) {
    unroll<m>([&](const int k) {
      if (k < i)
        table[i][k] = table[k][i];
      else if (Law::evenly_spaced_speeds && i > 0 && k + 1 < m)
        table[i][k] = table[i - 1][k + 1];
      else
        table[i][k] = f((-0.5 * t) * (speeds[i] + speeds[k]));
    });
  });
  return table;
}

/// The general form, which needs no characteristic variables. The sums of the paper are taken over
/// the differences to the state at the point, which is the same since the projectors add up to one.
template <class Law, class Data, class State>
State predictor(const Law &law, const Data &q0, const State &here,
                const typename State::value_type &t)
{
  constexpr int m = State::size;
  const State w = law.to_primitive(here);
  const auto waves = line_waves(law, w);
  const auto change_at = [&](const auto &offset) { return law.to_primitive(q0(offset)) - w; };
  const auto changes = at_predictor_offsets<Law>(waves.speeds, t, change_at);

  // Row i of R* and its speed belong to predictor state i.
  std::array<State, m> rows;
  State amplitudes;
  unroll<m>([&](const int i) {
    const State parts = State::from([&](const int k) { return waves.split(changes[i][k])[k]; });
    const auto predicted = line_waves(law, w + waves.join(parts));
    rows[i] = State::from([&](const int j) { return predicted.split(State::unit(j))[i]; });
    amplitudes[i] = predicted.split(change_at(-t * predicted.speeds[i]))[i];
  });
  return law.to_conserved(w + solve(rows, amplitudes));
}

/// The form for equations that have characteristic variables.
template <class Law, class Data, class State>
State characteristic_predictor(const Law &law, const Data &q0, const State &here,
                               const typename State::value_type &t)
{
  const auto Q0 = [&](const auto &offset) {
    return law.to_characteristic(law.to_primitive(q0(offset)));
  };
  const auto Q = at_predictor_offsets<Law>(line_waves(law, law.to_primitive(here)).speeds, t, Q0);
  return law.to_conserved(law.from_characteristic(State::from([&](const int i) {
    const State predicted = State::from([&](const int k) { return Q[i][k][k]; });
    return Q0(-t * line_waves(law, law.from_characteristic(predicted)).speeds[i])[i];
  })));
}
} // namespace ActiveFlux::internal
