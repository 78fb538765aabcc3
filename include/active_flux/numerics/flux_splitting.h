#pragma once

#include <active_flux/equations/given_fields.h>
#include <active_flux/numerics/differences.h>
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
  /// The share `at_rest` of the speed of sound is added to that of the flow.
  Damping(const Law &law, const State &q, const double at_rest) : law(law), w(law.to_primitive(q))
  {
    if constexpr (Law::has_eigenvectors) {
      const auto [flow, waves] = speed_parts(law, q);
      least = tuning::flow_damping * flow + at_rest * waves;
      sound = waves;
    }
  }

  /// Damps every wave more, by a squared speed over the speed of sound.
  void raise_least(const Number &square) { least += quotient_or(square, sound, Number(0.)); }

  /// Where the solution has a slope towards its mirror image, the kink between the two is no error.
  /// The share of that direction is then zero, and waves are damped only as they cross the
  /// boundary.
  void scale_least(const Values<Law::dimension, Number> &of_directions) { shares = of_directions; }

  template <class Direction>
  State operator()(const Direction &normal, const State &kink) const
  {
    return weigh(normal, kink, [](const Number &, const Number &damping) { return damping; });
  }

  /// Beside its mirror image, the damping of order 4 moves a point with a third of the slope. This
  /// is the rest that the waves need which leave through an outflow boundary.
  template <class Direction>
  ACTIVE_FLUX_RARE State outgoing(const Direction &outward, const State &slope) const
  {
    return weigh(outward, slope, [](const Number &speed, const Number &damping) {
      return Law::has_eigenvectors ? max(speed - DampingWeights::fourth_share * damping, Number(0.))
                                   : Number(0.);
    });
  }

private:
  /// Multiplies each wave in a difference by `factor(its speed, its entry of D)`.
  template <class Direction, class Factor>
  State weigh(const Direction &normal, const State &difference, const Factor &factor) const
  {
    const auto waves = law.waves(w, normal);
    const State amplitudes = waves.split(waves.primitive_change(difference));
    const Number fastest = largest_speed<Law>(waves.speeds);
    Number floor = Law::has_eigenvectors ? min(least, fastest) : fastest;
    if constexpr (ModuleOf<Law>::is_well_balanced)
      floor *= dot(normal, shares.from([&](const int d) { return shares[d] * normal[d]; }));
    return waves.conserved_change(waves.join(State::from([&](const int k) {
      return factor(waves.speeds[k], max(abs(waves.speeds[k]), floor)) * amplitudes[k];
    })));
  }

  const Law &law;
  State w;
  Number least = Number(0.), sound = Number(0.);
  Values<Law::dimension, Number> shares = Values<Law::dimension, Number>::all_equal(Number(1.));
};
} // namespace ActiveFlux::internal
