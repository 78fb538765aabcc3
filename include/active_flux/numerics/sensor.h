#pragma once

#include <active_flux/equations/given_fields.h>
#include <active_flux/numerics/admissible_set.h>
#include <active_flux/numerics/differences.h>
#include <active_flux/numerics/trouble.h>

namespace ActiveFlux::internal
{
/// Whether a scalar with this velocity moves across a face, rather than along it.
template <class Direction>
auto crosses_face(const Direction &velocity, const Direction &normal)
{
  const auto across = dot(velocity, normal);
  return !(across * across < tuning::grazing_cosine_squared * dot(velocity, velocity));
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
  /// Each component lies between `lowest` and `highest` on the whole mesh. Its `spread` is their
  /// difference, without what a state at rest has.
  Sensor(const Law &law, const Limits &limits, const Values<n> &lowest, const Values<n> &highest,
         const Values<n> &spread)
      : crossing_time(limits.crossing_time()),
        noise(noise_share(law, 0.5 * (lowest + highest), spread)),
        strong_noise(Values<n>::all_equal(noise))
  {
    static const std::array<bool, n> is_shear = find_shear_components();
    for (int c = 0; c < n; ++c)
      if (is_shear[c])
        strong_noise[c] = tuning::shear_noise_share;
  }

  /// `profile` is the FaceProfile of grids/grid.h.
  template <class LocalLaw, class Profile>
  auto trouble(const LocalLaw &law, const Profile &profile) const
  {
    using State = decltype(profile.kink);
    using Number = typename State::value_type;
    const std::array<State, 5> &q = profile.across;
    const State &kink = profile.kink;
    const Values<n> weak_noise = Values<n>::all_equal(noise);

    // A part of the margin is cheaper, and clears most faces.
    const auto smooth = is_small(kink, magnitudes(q[3] - q[1]), weak_noise, magnitudes(q[2]));
    if (all(smooth))
      return Number(Trouble::none);

    // A component that hardly varies has kinks from the truncation errors of those that do.
    const State size = sizes(law, q[2], crossing_time);
    const State own = variation(q), change = profile.change_along(own);
    const Number shared = relative_size(
        Number(tuning::shared_across) * own + Number(tuning::shared_along) * change, size);
    State margin = State::from([&](const int c) { return max(own[c], shared * size[c]); });
    if constexpr (dim > 1)
      margin = select(is_cold(law, q[2]), Number(tuning::cold_kink_share / tuning::kink_share),
                      Number(1.)) *
               margin;

    return select(smooth || is_small(kink, margin, weak_noise, size), Number(Trouble::none),
                  select(is_small(kink, margin, strong_noise, size), Number(Trouble::shear),
                         Number(Trouble::all_waves)));
  }

private:
  /// The share of the state below which a kink is noise. It shrinks with the solution's amplitude.
  double noise_share(const Law &law, const Values<n> &typical, const Values<n> &spread) const
  {
    const double amplitude = relative_size(spread, sizes(typical_law(law), typical, crossing_time));
    const double share =
        amplitude < tuning::full_amplitude ? amplitude / tuning::full_amplitude : 1.;
    return std::max(tuning::noise_share<dim> * share, tuning::least_noise_share);
  }

  static std::array<bool, n> find_shear_components()
  {
    std::array<bool, n> found = {};
    for (int c = 0; c < n && dim > 1 && Law::has_eigenvectors; ++c)
      found[c] = is_vector_component(Law::conserved_variables(), dim, c) ||
                 (c == 0 && ModuleOf<Law>::template has_slow_contacts<Law>);
    return found;
  }

  /// A NaN counts as small, so that the step is taken again rather than patched.
  template <class State>
  static auto is_small(const State &kink, const State &variation, const Values<n> &share,
                       const State &size)
  {
    Mask<typename State::value_type> large(false);
    unroll<n>([&](const int c) {
      large = large ||
              abs(kink[c]) > multiply_add(tuning::kink_share, variation[c], share[c] * size[c]);
    });
    return !large;
  }

  double crossing_time, noise;
  Values<n> strong_noise; ///< Up to this share, a kink of a vector is taken for shear.
};
} // namespace ActiveFlux::internal
