#pragma once

#include <active_flux/equations/equation.h>

/// What the numerics ask about the waves of an equation.
namespace ActiveFlux::internal
{
template <class Law, class = void>
constexpr bool declares_wave_kinds = false;

template <class Law>
constexpr bool declares_wave_kinds<
    Law, std::enable_if_t<std::is_same_v<std::decay_t<decltype(Law::wave_kinds[0])>, WaveKind>>> =
    Law::has_eigenvectors;

/// Whether wave `k` of a law is of a kind.
template <class Law>
constexpr bool is_wave(const int k, const WaveKind kind)
{
  constexpr int n = Law::n_components;
  if constexpr (declares_wave_kinds<Law>) {
    static_assert(std::size(Law::wave_kinds) == n, "wave_kinds needs one entry for each component");
    // A class that derives from a gas may turn its contact off with `has_contact = false`.
    constexpr bool refuses_contact =
        std::is_same_v<decltype(Law::has_contact), const bool> && !Law::has_contact;
    return Law::wave_kinds[k] == kind && !(kind == WaveKind::contact && refuses_contact);
  } else {
    if (kind == WaveKind::acoustic)
      return !Law::is_scalar_law && (k == 0 || k + 1 == n);
    if (kind == WaveKind::contact)
      return Law::has_contact && k == 1;
    return kind == WaveKind::shear && std::min(k - (n - Law::dimension), n - 2 - k) >= 0;
  }
}

/// The slowest wave of a kind, or with `step = -1` the fastest; `otherwise` if there is none.
template <class Law>
constexpr int find_wave(const WaveKind kind, const int otherwise = -1, const int step = 1)
{
  for (int k = step > 0 ? 0 : Law::n_components - 1; k >= 0 && k < Law::n_components; k += step)
    if (is_wave<Law>(k, kind))
      return k;
  return otherwise;
}

template <class Law>
constexpr bool has_sound = find_wave<Law>(WaveKind::acoustic) >= 0;

/// The two waves whose mean speed is that of the flow, and which differ from it by that of sound.
template <class Law>
constexpr int slow_sound = find_wave<Law>(WaveKind::acoustic, 0);

template <class Law>
constexpr int fast_sound = find_wave<Law>(WaveKind::acoustic, Law::n_components - 1, -1);

/// Whether other waves, such as those that clean a divergence, may be faster than those two.
template <class Law>
constexpr bool has_waves_beyond_sound = fast_sound<Law> - slow_sound<Law> + 1 < Law::n_components;

/// The largest magnitude of the speeds of the waves along one normal.
template <class Law, class State>
auto largest_speed(const State &speeds)
{
  // Waves that move at the largest speed of the step are out of order until that is known.
  if constexpr (has_waves_beyond_sound<Law>)
    return largest_entry(magnitudes(speeds));
  else
    return max(-speeds[0], speeds[State::size - 1]);
}

/// The same for the conserved state `q` and a unit normal.
template <class Law, class State, class Direction>
auto max_speed(const Law &law, const State &q, const Direction &normal)
{
  return largest_speed<Law>(law.waves(law.to_primitive(q), normal).speeds);
}
} // namespace ActiveFlux::internal
