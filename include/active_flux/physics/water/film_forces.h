#pragma once

#include <active_flux/base/values.h>
#include <active_flux/physics/water/tuning.h>

namespace ActiveFlux::internal
{
/// A force that does not fall with the depth, such as the stress of the wind, would give a film any
/// speed, and dry ground a momentum. So a source does not speed up a film beyond the waves in the
/// `deepest` water. It has taken the state `transported` to `value`.
template <class Law, class State>
State restrain_film(const Law &law, const State &transported, const State &value,
                    const double deepest)
{
  using Number = typename State::value_type;
  constexpr int dim = Law::dimension;
  const auto is_film = value[0] <= Number(tuning::film_fraction * deepest);
  if (!any(is_film))
    return value;
  const auto v = law.to_primitive(transported).template part<dim>(1);
  const Number fastest = max(sqrt(dot(v, v)), Number(law.sound_speed(deepest)));
  const Number allowed = max(value[0], Number(0.)) * fastest;
  // The square of a film's discharge may underflow.
  const auto discharge = value.template part<dim>(1);
  const Number largest = largest_entry(magnitudes(discharge));
  const auto direction = Values<dim, Number>::from(
      [&](int d) { return quotient_or(discharge[d], largest, Number(0.)); });
  const Number length = sqrt(dot(direction, direction));
  return select(is_film && largest * length > allowed,
                concatenate(value[0], (allowed / length) * direction), value);
}
} // namespace ActiveFlux::internal
