#pragma once

#include <active_flux/numerics/sensor.h>
#include <active_flux/physics/scalar/tuning.h>

namespace ActiveFlux::internal
{
/// The Sensor of a scalar law. It measures noise against the range of the data.
template <class Law>
class ScalarSensor
{
  static constexpr int dim = Law::dimension;

public:
  ScalarSensor(const Law & /*law*/, const Limits &limits, const Values<1> & /*lowest*/,
               const Values<1> & /*highest*/, const Values<1> & /*spread*/)
      : noise(tuning::noise_share<dim> * (limits.bounds.upper - limits.bounds.lower))
  {}

  /// Jumps of the normal derivative grow where the solution rests or runs along the face, and they
  /// do no harm in a smooth slope.
  template <class LocalLaw, class Profile>
  auto trouble(const LocalLaw &law, const Profile &profile) const
  {
    using State = decltype(profile.kink);
    using Number = typename State::value_type;
    const std::array<State, 5> &q = profile.across;
    const State own = variation(q);
    const Number size = abs(profile.kink[0]);
    auto is_rough = size > tuning::scalar_slope_jump<dim> * own[0] + Number(noise);
    if (any(is_rough))
      is_rough = is_rough && !(size <= tuning::slope_share * profile.change_along(own)[0]) &&
                 (crosses_face(law.velocity(q[0]), profile.normal) ||
                  crosses_face(law.velocity(q[4]), profile.normal));
    return select(is_rough, Number(Trouble::all_waves), Number(Trouble::none));
  }

private:
  double noise;
};
} // namespace ActiveFlux::internal
