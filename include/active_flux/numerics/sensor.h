#pragma once

#include <active_flux/numerics/admissible_set.h>

namespace ActiveFlux::internal
{
/// The sum of the magnitudes of the differences between consecutive states.
template <class State, std::size_t n>
State variation(const std::array<State, n> &q)
{
  State sum = magnitudes(q[1] - q[0]);
  unroll<n - 2>([&](const int i) { sum += magnitudes(q[i + 2] - q[i + 1]); });
  return sum;
}

/// Finds the troubled faces, at which the reconstruction is too rough to be left alone.
///
/// It looks at the kink: the jump of the normal derivative, times the cell size. That is O(h^3) on
/// smooth data, and at a discontinuity it has the size of the variation nearby.
template <class Law>
class Sensor
{
  static constexpr int dim = Law::dimension;
  static constexpr int n = Law::n_components;

public:
  Sensor(const Law &law, const Limits &limits)
      : law(law), range(limits.bounds.upper - limits.bounds.lower),
        crossing_time(limits.crossing_time()), noise(noise_shares())
  {}

  /// `q` are five nodes on the line across a face, and `change` is the magnitude of that along it.
  template <class State, class Direction>
  auto is_troubled([[maybe_unused]] const Direction &normal, const std::array<State, 5> &q,
                   [[maybe_unused]] const State &change, const State &kink) const
  {
    using Number = typename State::value_type;
    if constexpr (Law::is_scalar_law) {
      // Kinks grow where a scalar rests or runs along the face, and do no harm in a smooth slope.
      const auto rough = !is_small(kink, variation(q), State{Number(range)});
      return !any(rough) ? rough
                         : rough && !(abs(kink[0]) <= tuning::slope_share * change[0]) &&
                               (crosses(q[0], normal) || crosses(q[4], normal));
    } else {
      // A part of the margin is cheaper, and clears most faces.
      const auto smooth = is_small(kink, magnitudes(q[3] - q[1]), magnitudes(q[2]));
      return all(smooth)
                 ? !smooth
                 : !smooth && !is_small(kink, variation(q), sizes(law, q[2], crossing_time));
    }
  }

private:
  [[gnu::noinline]] static Values<n> noise_shares()
  {
    static const std::vector<Component> components = components_of(Law::conserved_variables(), dim);
    return Values<n>::from([&](const int c) {
      const bool may_shear = dim > 1 && components[c].direction >= 0;
      return may_shear ? tuning::shear_noise_share : tuning::noise_share<dim>;
    });
  }

  template <class State>
  auto is_small(const State &kink, const State &variation, const State &size) const
  {
    Mask<typename State::value_type> small(true);
    unroll<n>([&](const int c) {
      small = small && abs(kink[c]) <= tuning::kink_share<dim> * variation[c] + noise[c] * size[c];
    });
    return small;
  }

  /// Whether a scalar moves across a face, rather than along it.
  template <class State, class Direction>
  auto crosses(const State &q, const Direction &normal) const
  {
    const Direction velocity = law.velocity(q);
    const auto across = dot(velocity, normal);
    return !(across * across < tuning::grazing_cosine_squared * dot(velocity, velocity));
  }

  const Law &law;
  double range, crossing_time;
  Values<n> noise;
};
} // namespace ActiveFlux::internal
