#pragma once

#include <active_flux/equations/given_fields.h>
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

/// What the sensor finds at a face: which waves need limiting.
namespace Trouble
{
constexpr double none = 0.;
constexpr double shear = 1.;
constexpr double all_waves = 2.;
} // namespace Trouble

/// Finds the troubled faces, at which the reconstruction is too rough to be left alone.
///
/// It looks at the kink: the jump of the normal derivative, times the cell size. That is O(h^3) on
/// smooth data, and at a discontinuity it has the size of the variation nearby.
template <class Law>
class Sensor
{
  static constexpr int dim = Law::dimension;
  static constexpr int n = Law::n_components;
  static constexpr double kink_share =
      Law::is_scalar_law ? tuning::scalar_kink_share<dim> : tuning::kink_share;

public:
  /// Each component lies between `lowest` and `highest` on the whole mesh. Its `spread` is their
  /// difference, without what a state at rest has.
  Sensor(const Law &law, const Limits &limits, const Values<n> &lowest, const Values<n> &highest,
         const Values<n> &spread)
      : range(limits.bounds.upper - limits.bounds.lower), crossing_time(limits.crossing_time()),
        noise(noise_share(law, 0.5 * (lowest + highest), spread)),
        strong_noise(Values<n>::from(
            [&](const int c) { return may_shear(c) ? tuning::shear_noise_share : noise; }))
  {}

  /// `q` are five nodes on the line across a face, and `change` is the magnitude of that along it.
  template <class LocalLaw, class State, class Direction>
  auto trouble(const LocalLaw &law, [[maybe_unused]] const Direction &normal,
               const std::array<State, 5> &q, const State &change, const State &kink) const
  {
    using Number = typename State::value_type;
    const Values<n> weak_noise = Values<n>::all_equal(noise);
    if constexpr (Law::is_scalar_law) {
      // Kinks grow where a scalar rests or runs along the face, and do no harm in a smooth slope.
      auto rough = !is_small(kink, variation(q), weak_noise, State{Number(range)});
      if (any(rough))
        rough = rough && !(abs(kink[0]) <= tuning::slope_share * change[0]) &&
                (crosses(law, q[0], normal) || crosses(law, q[4], normal));
      return select(rough, Number(Trouble::all_waves), Number(Trouble::none));
    } else {
      // A part of the margin is cheaper, and clears most faces.
      const auto smooth = is_small(kink, magnitudes(q[3] - q[1]), weak_noise, magnitudes(q[2]));
      if (all(smooth))
        return Number(Trouble::none);

      // A component that hardly varies has kinks from the truncation errors of those that do.
      const State size = sizes(law, q[2], crossing_time);
      const State own = variation(q);
      const Number shared = relative_size(
          Number(tuning::shared_across) * own + Number(tuning::shared_along) * change, size);
      const Number widening =
          select(is_cold(law, q[2]), Number(tuning::cold_kink_share<dim> / kink_share), Number(1.));
      const State margin =
          State::from([&](const int c) { return widening * max(own[c], shared * size[c]); });
      return select(smooth || is_small(kink, margin, weak_noise, size), Number(Trouble::none),
                    select(is_small(kink, margin, strong_noise, size), Number(Trouble::shear),
                           Number(Trouble::all_waves)));
    }
  }

private:
  /// The share of the state below which a kink is noise. It shrinks with the solution's amplitude.
  double noise_share(const Law &law, const Values<n> &typical, const Values<n> &spread) const
  {
    if constexpr (Law::is_scalar_law)
      return tuning::noise_share<dim>;
    const double amplitude = relative_size(spread, sizes(typical_law(law), typical, crossing_time));
    const double share =
        amplitude < tuning::full_amplitude ? amplitude / tuning::full_amplitude : 1.;
    return std::max(tuning::noise_share<dim> * share, tuning::least_noise_share);
  }

  [[gnu::noinline]] static bool may_shear(const int c)
  {
    static const std::vector<Component> components = components_of(Law::conserved_variables(), dim);
    return dim > 1 && Law::has_eigenvectors &&
           (components[c].direction >= 0 || (c == 0 && has_buoyancy<Law>));
  }

  /// A NaN counts as small, so that the step is taken again rather than patched.
  template <class State>
  static auto is_small(const State &kink, const State &variation, const Values<n> &share,
                       const State &size)
  {
    Mask<typename State::value_type> large(false);
    unroll<n>([&](const int c) {
      large = large || abs(kink[c]) > kink_share * variation[c] + share[c] * size[c];
    });
    return !large;
  }

  /// Whether a scalar moves across a face, rather than along it.
  template <class LocalLaw, class State, class Direction>
  static auto crosses(const LocalLaw &law, const State &q, const Direction &normal)
  {
    const Direction velocity = law.velocity(q);
    const auto across = dot(velocity, normal);
    return !(across * across < tuning::grazing_cosine_squared * dot(velocity, velocity));
  }

  double range, crossing_time, noise;
  Values<n> strong_noise; ///< Up to this share, a kink of a vector is taken for shear.
};
} // namespace ActiveFlux::internal
