#pragma once

#include <active_flux/numerics/wave_limiter.h>

namespace ActiveFlux::internal
{
/// The waves that run into the domain through an `outflow` side.
///
/// Beyond such a side the solution continues without a slope. On its own, that lets derivatives
/// along the side drive these waves, which feeds energy into any slow motion. A stable side must
/// hold them constant (Engquist and Majda 1977). But a flow that does not vary towards the side,
/// such as a plane shock that runs along it, must change them and is to stay as it is. So the
/// change that is taken back is limited by the variation towards the side.
template <class Law>
class IncomingWaves
{
  using State = Values<Law::n_components>;
  using Vector = Values<Law::dimension>;

public:
  /// `q` is the average of a cell, and the `normal` points outward. `across` is the change of the
  /// solution across the cell, times the length of the stage over the width of the cell.
  IncomingWaves(const Law &law, const State &q, const Vector &normal, const State &across)
      : law(law), q(q), normal(normal), basis(law, q, normal),
        flow(0.5 * (basis.waves.speeds[slow_sound<Law>] + basis.waves.speeds[fast_sound<Law>])),
        sound(basis.waves.speeds[fast_sound<Law>] - flow),
        size(sizes(law, q, 1. / (std::abs(flow) + sound))),
        strength(flow < sound ? sound * relative_size(across, size) : 0.)
  {}

  /// How much sound could change the cell in the stage, through the variation towards the side. It
  /// is relative to the state, and not positive if no wave comes in.
  double variation() const { return strength; }

  /// What is to be added to the average, after the stage has made a `change` to it.
  State correction(const State &change) const
  {
    const State incoming = flow <= -sound ? change : incoming_sound(change);
    const double ratio =
        quotient_or(tuning::outflow_gain * strength, relative_size(incoming, size), 0.);
    return -std::min(ratio * ratio, 1.) * incoming;
  }

private:
  /// The part of a change that runs inwards although its counterpart runs outwards. What moves with
  /// a slow flow is left out, since the direction of that may be a rounding error.
  State incoming_sound(const State &change) const
  {
    if constexpr (Law::has_eigenvectors) {
      const State &speeds = basis.waves.speeds;
      const State amplitudes = basis.split(change);
      return basis.join(State::from([&](const int k) {
        return speeds[k] < 0. && speeds[State::size - 1 - k] > 0. ? amplitudes[k] : 0.;
      }));
    } else {
      // With the Jacobian A, the product (A - flow - sound) (A - flow) / (2 sound^2) keeps the
      // slowest wave, and removes the fastest and those that move with the flow.
      const auto less_flow = [&](const State &x) {
        const double step = quotient_or(tuning::jacobian_step, relative_size(x, size), 1.);
        const auto flux = [&](const double s) { return along(law.flux(q + s * x), normal); };
        return (0.5 / step) * (flux(step) - flux(-step)) - flow * x;
      };
      const State once = less_flow(change);
      return (0.5 / (sound * sound)) * (less_flow(once) - sound * once);
    }
  }

  const Law &law;
  State q;
  Vector normal;
  WaveBasis<Law, State, Vector> basis;
  double flow, sound;
  State size;
  double strength;
};
} // namespace ActiveFlux::internal
