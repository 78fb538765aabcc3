#pragma once

#include <active_flux/numerics/predictor.h>
#include <active_flux/numerics/quickest.h>

namespace ActiveFlux::internal
{
/// The evolution of a 1D system in characteristic variables, with a Runge-Kutta method along the
/// characteristics: Barsukow (2021), section 4.2. `q0` maps an offset from the point to the
/// conserved state there; it is evaluated up to `2 alpha t` times the largest speed away.
template <class Law, class Data, class State>
class RungeKutta
{
  using Number = typename State::value_type;

public:
  RungeKutta(const Law &law, const Data &q0, const State &here, const double alpha, const Number &t)
      : law(law), q0(q0), alpha(alpha), t(t), speeds_here(speeds(here))
  {}

  State plain() const
  {
    return combine([&](const int i) { return Q0(foot(i, speeds_here[i]), i); });
  }

  /// With the entropy fix: the first stage starts from the states one cell away.
  State with_entropy_fix(const std::array<State, 2> &starts, const Ties ties) const
  {
    const std::array<State, 2> first = {speeds(starts[0]), speeds(starts[1])};
    return combine([&](const int i) {
      const std::array<Number, 2> feet = {foot(i, first[0][i]), foot(i, first[1][i])};
      return quickest<2, Number>({Q0(feet[0], i), Q0(feet[1], i)}, {abs(feet[0]), abs(feet[1])},
                                 ties);
    });
  }

private:
  State speeds(const State &q) const { return line_waves(law, law.to_primitive(q)).speeds; }

  ACTIVE_FLUX_RARE Number Q0(const Number &offset, const int i) const
  {
    return law.to_characteristic(law.to_primitive(q0(offset)))[i];
  }

  /// The foot of characteristic `i`, given the speed for the first stage.
  ACTIVE_FLUX_RARE Number foot(const int i, const Number &first_speed) const
  {
    const Number stage = -alpha * t * first_speed;
    const State there = speeds(q0(stage));
    // The step back is alpha t, not (1 - alpha) t: the latter is only second order.
    const State Q = State::from([&](const int k) { return Q0(stage - alpha * t * there[k], k); });
    const Number second_speed = line_waves(law, law.from_characteristic(Q)).speeds[i];
    const double weight = 0.5 / alpha;
    return -t * ((1. - weight) * speeds_here[i] + weight * second_speed);
  }

  template <class Invariant>
  State combine(const Invariant &invariant) const
  {
    return law.to_conserved(law.from_characteristic(State::from(invariant)));
  }

  const Law &law;
  const Data &q0;
  double alpha;
  Number t;
  State speeds_here;
};
} // namespace ActiveFlux::internal
