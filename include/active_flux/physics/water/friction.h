#pragma once

#include <active_flux/numerics/source_step.h>

namespace ActiveFlux::internal
{
/// A SourceStep for a drag that is quadratic in the momentum, whose implicit equation has a closed
/// solution. It never reverses the flow, however thin the water is.
template <class Law, class State, class Fields, class Number = typename State::value_type>
ACTIVE_FLUX_RARE SourceResult<State>
take_friction_step(const Law &law, const Fields &fields, const SourceStage &stage, const State &old,
                   const State &transported, const Mask<Number> &in_use)
{
  const auto momentum = [](State q) { return q[0] = Number(0.), q; };
  const Number old_rate = law.friction_rate(old, fields);
  const Number stiffness = 2. * stage.dt * max(old_rate, law.friction_rate(transported, fields));
  const Number theta = median(stiffness * (1. / tuning::mild_source) - 1., Number(0.), Number(1.));
  const Number explicit_loss =
      select(theta < Number(1.), stage.weight * (1. - theta) * old_rate, 0.);
  State value = transported - explicit_loss * momentum(old);
  const auto is_implicit = in_use && theta > Number(0.);
  if (any(is_implicit)) {
    const Number loss = stage.weight * theta * law.friction_rate(value, fields);
    const Number kept = select(is_implicit, 2. / (1. + sqrt(1. + 4. * loss)), Number(1.));
    value = State::from([&](const int c) { return c == 0 ? value[c] : kept * value[c]; });
  }
  value = select(transported[0] > Number(0.), value, transported);
  return {value, value - transported, Number(0.), any(is_implicit)};
}
} // namespace ActiveFlux::internal
