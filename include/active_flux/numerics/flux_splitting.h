#pragma once

#include <active_flux/numerics/speeds.h>

/// The rate of change of a point value by flux splitting (Duan, Barsukow and Klingenberg 2025).
///
/// The split fluxes are \f$F^\pm = (F \pm D q) / 2\f$, with the matrix \f$D\f$ frozen at the point.
/// Their upwind derivatives add up to the mean of the one-sided derivatives of \f$F\f$, less
/// \f$D\f$ times half the jump of the derivative of \f$q\f$.
namespace ActiveFlux::internal
{
/// \f$D\f$ is the magnitude of the flux Jacobian, which unlike the largest speed does not smear
/// slow flow. No wave gets less than twice the speed of the flow, up to the largest speed, so that
/// neither a sonic point nor a flow along the mesh is left undamped. Without eigenvectors, all
/// waves get the largest speed.
template <class Law, class State>
class Damping
{
  using Number = typename State::value_type;

public:
  Damping(const Law &law, const State &q)
      : law(law), w(law.to_primitive(q)), least(least_speed(law, q))
  {}

  template <class Direction>
  State operator()(const Direction &normal, const State &kink) const
  {
    const auto waves = law.waves(w, normal);
    const State amplitudes = waves.split(waves.primitive_change(kink));
    const Number fastest = max(-waves.speeds[0], waves.speeds[State::size - 1]);
    const Number floor = Law::has_eigenvectors ? min(least, fastest) : fastest;
    return waves.conserved_change(waves.join(State::from(
        [&](const int k) { return max(abs(waves.speeds[k]), floor) * amplitudes[k]; })));
  }

private:
  static Number least_speed([[maybe_unused]] const Law &law, [[maybe_unused]] const State &q)
  {
    if constexpr (!Law::has_eigenvectors)
      return Number(0.);
    const auto [flow, waves] = speed_parts(law, q);
    constexpr double at_rest = tuning::rest_damping<Law::dimension>;
    return at_rest > 0. ? tuning::flow_damping * flow + at_rest * waves
                        : tuning::flow_damping * flow;
  }

  const Law &law;
  State w;
  Number least;
};
} // namespace ActiveFlux::internal
