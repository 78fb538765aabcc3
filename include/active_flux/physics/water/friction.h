#pragma once

#include <active_flux/operators/sources.h>

namespace ActiveFlux::internal
{
/// A SourceStep for a drag that is quadratic in the momentum, whose implicit equation has a closed
/// solution. It never reverses the flow, however thin the water is. The two `fields` belong to the
/// old state and to the transported one.
template <class Law, class State, class Fields, class Number = typename State::value_type>
SourceResult<State> take_friction_step(const Law &law, const std::array<Fields, 2> &fields,
                                       const SourceStage &stage, const State &old,
                                       const State &transported, const Mask<Number> &in_use)
{
  const auto momentum = [](State q) { return q[0] = Number(0.), q; };
  const auto rate = [&](const Number &drag, const State &q) {
    const auto v = law.to_primitive(q).template part<Law::dimension>(1);
    const Number speed = sqrt(dot(v, v));
    return select(speed > Number(0.) && drag > Number(0.), drag * speed, Number(0.));
  };
  const Number drag = law.drag(transported[0], fields[1]);
  const Number old_rate = rate(law.drag(old[0], fields[0]), old);
  const Number stiffness = 2. * stage.dt * max(old_rate, rate(drag, transported));
  const Number theta = median(stiffness * (1. / tuning::mild_source) - 1., Number(0.), Number(1.));
  const Number explicit_loss =
      select(theta < Number(1.), stage.weight * (1. - theta) * old_rate, 0.);
  State value = transported - explicit_loss * momentum(old);
  const auto is_implicit = in_use && theta > Number(0.);
  if (any(is_implicit)) {
    const Number loss = stage.weight * theta * rate(drag, value);
    const Number kept = select(is_implicit, 2. / (1. + sqrt(1. + 4. * loss)), Number(1.));
    value = State::from([&](const int c) { return c == 0 ? value[c] : kept * value[c]; });
  }
  value = select(transported[0] > Number(0.), value, transported);
  return {value, value - transported, Number(0.), any(is_implicit)};
}

/// Adds Manning's friction to the new values of a stage.
template <class Law, class Grid>
void add_friction(const Law &law, const Grid &grid, Workspace<Grid::dimension> &work,
                  const Stage &stage, const bool was_limited)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  const auto friction_step = [&](const auto &place, const auto &given, const State &old,
                                 const State &transported, const Mask<Number> &in_use, bool) {
    if (!any(in_use && transported[0] > Number(0.)))
      return SourceResult<State>{transported, State::zero(), Number(0.), false};
    std::array fields = {given, given};
    if (work.coefficient != nullptr)
      for (int i = 0; i < 2; ++i) {
        const Number depth = i == 0 ? old[0] : transported[0];
        const auto is_wet = in_use && depth > Number(0.);
        const Number n =
            any(is_wet) ? work.coefficient->unchecked(grid.position(place), depth) : Number(0.);
        if (any(is_wet && !(n >= Number(0.))))
          set_flag(work.has_bad_coefficient);
        fields[i][1] = select(is_wet && n >= Number(0.), n, Number(0.));
      }
    return take_friction_step(law, fields, *stage.source, old, transported, in_use);
  };
  const auto nothing_known = [](const auto &) { return State::zero(); };
  add_source(law, friction_step, nothing_known, grid, work, stage, was_limited, false);
}
} // namespace ActiveFlux::internal
