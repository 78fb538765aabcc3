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
/// change that is taken back is limited by what a wave could bring about with the variation towards
/// the side.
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
        size(sizes(law, q, 1. / (std::abs(flow) + sound))), variation(relative_size(across, size))
  {}

  bool need_holding() const { return flow < sound && variation > 0.; }

  /// What is to be added to the average, after the stage has made a `change` to it.
  State correction(const State &change) const
  {
    State sum = State::zero();
    for_each_incoming(change, [&](const double speed, const State &part) {
      const double ratio = quotient_or(tuning::outflow_gain * speed * variation, norm_of(part), 0.);
      sum -= std::min(ratio * ratio, 1.) * part;
    });
    return sum;
  }

  /// The size of a change, relative to the state.
  double norm_of(const State &change) const { return relative_size(change, size); }

private:
  /// Calls `f(speed, part of the change)` for each wave that runs inwards.
  template <class Function>
  void for_each_incoming(const State &change, const Function &f) const
  {
    if constexpr (Law::has_eigenvectors) {
      const State amplitudes = basis.split(change);
      for (int k = 0; k < State::size; ++k)
        if (const double speed = basis.waves.speeds[k]; speed < 0.)
          f(speed, basis.join(amplitudes[k] * State::unit(k)));
    } else {
      // (Jacobian - flow) / sound multiplies the slowest wave by -1, the fastest by 1, and those
      // that move with the flow by 0. Polynomials in it tell them apart.
      const auto weighed = [&](const State &x) {
        const double step = quotient_or(tuning::jacobian_step, norm_of(x), 1.);
        const auto flux = [&](const double s) { return along(law.flux(q + s * x), normal); };
        return (1. / sound) * ((0.5 / step) * (flux(step) - flux(-step)) - flow * x);
      };
      const State once = weighed(change);
      const State twice = weighed(once);
      f(flow - sound, 0.5 * (twice - once));
      if (flow < 0.)
        f(flow, change - twice);
      if (flow + sound < 0.)
        f(flow + sound, 0.5 * (twice + once));
    }
  }

  const Law &law;
  State q;
  Vector normal;
  WaveBasis<Law, State, Vector> basis;
  double flow, sound;
  State size;
  double variation;
};
} // namespace ActiveFlux::internal
