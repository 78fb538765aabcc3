#pragma once

#include <active_flux/numerics/wave_limiter.h>

namespace ActiveFlux::internal
{
/// The waves that run into the domain through an `outflow` side, against the flow across it.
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
  /// `q` is the average of the cell, and the `normal` points outward.
  IncomingWaves(const Law &law, const State &q, const Vector &normal)
      : law(law), q(q), normal(normal), basis(law, q, normal), flow(flow_of(basis.waves.speeds)),
        sound(basis.waves.speeds[fast_sound<Law>] - flow)
  {}

  bool exist() const { return std::abs(flow) < sound; }

  /// The change of the average that the flow carries out of the domain. It lets a jet or a wake
  /// leave at the ambient pressure. `upwind` is the change of the state across the cell, and
  /// `time_over_width` the length of the stage over the width of the cell.
  State advected(const State &upwind, const double time_over_width) const
  {
    if (!(flow > 0.))
      return State::zero();
    // In a uniform stream, this would let small vortices feed back on the inflow.
    const double inner = flow_of(law.waves(law.to_primitive(q - 0.5 * upwind), normal).speeds);
    const double speed = std::min(flow, tuning::outflow_advection * std::abs(flow - inner));
    return (-time_over_width * speed) * upwind;
  }

  /// What is to be added to the average. `change` is what the stage has done to it, beyond
  /// advection. `across` is the variation towards the side, times `time_over_width`.
  State correction(const State &change, const State &across) const
  {
    const State size = sizes(law, q, 1. / (std::abs(flow) + sound));
    const State incoming = incoming_part(change, size);
    const double ratio = quotient_or(tuning::outflow_gain * sound * relative_size(across, size),
                                     relative_size(incoming, size), 0.);
    return -std::min(ratio * ratio, 1.) * incoming;
  }

private:
  static double flow_of(const State &speeds)
  {
    return 0.5 * (speeds[slow_sound<Law>] + speeds[fast_sound<Law>]);
  }

  State incoming_part(const State &change, [[maybe_unused]] const State &size) const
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
};
} // namespace ActiveFlux::internal
