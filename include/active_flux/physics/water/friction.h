#pragma once

#include <active_flux/operators/sources.h>

namespace ActiveFlux::internal
{
inline double inverse_cbrt(const double x)
{
  return 1. / std::cbrt(x);
}

/// For positive numbers that are not subnormal. Unlike xsimd's cube root it needs no division,
/// which saves a tenth of the time of a flood.
inline Pack inverse_cbrt(const Pack &x)
{
  // The bits of a double are nearly its logarithm, so a third of them give a root within 4%.
  using Bits = xsimd::batch<std::uint64_t, Pack::arch_type>;
  Bits third = xsimd::bitwise_cast<Bits>(x) >> 2;
  for (const int shift : {2, 4, 8, 16})
    third += third >> shift;
  auto root = xsimd::bitwise_cast<Pack>(Bits(0x553E'F0FF'0000'0000) - third);

  // The series of (1 - e)^(-1/3) takes that to 1e-6, and then to round-off.
  unroll<2>([&](int) {
    const Pack e = 1. - (x * root) * (root * root);
    root += (root * e) * ((1. / 3. + (2. / 9.) * e) + (e * e) * (14. / 81. + (35. / 243.) * e));
  });
  return root;
}

/// Manning's friction at one depth.
template <class Number>
class Drag
{
public:
  Drag(const double gravity, const Number &manning, const Number &depth)
      : root(inverse_cbrt(max(depth, Number(std::numeric_limits<double>::min())))),
        factor(gravity * manning * manning)
  {}

  /// The fraction of the discharge that it takes per time, g n^2 |v| / h^(4/3).
  template <class State>
  Number rate(const State &q) const
  {
    const Number inverse_depth = root * root * root;
    const auto v = inverse_depth * q.template part<State::size - 1>(1);
    return (factor * sqrt(dot(v, v))) * root * inverse_depth;
  }

private:
  Number root, factor;
};

/// A SourceStep for a drag that is quadratic in the momentum, whose implicit equation has a closed
/// solution. It never reverses the flow, however thin the water is. The two `fields` belong to the
/// old state and to the transported one.
template <class Law, class State, class Fields, class Number = typename State::value_type>
SourceResult<State> take_friction_step(const Law &law, const std::array<Fields, 2> &fields,
                                       const SourceStage &stage, const State &old,
                                       const State &transported, const Mask<Number> &in_use)
{
  const auto momentum = [](State q) { return q[0] = Number(0.), q; };
  const Drag<Number> drag(law.gravity, fields[1][1], transported[0]);
  const Number old_rate = Drag<Number>(law.gravity, fields[0][1], old[0]).rate(old);
  const Number stiffness = 2. * stage.dt * max(old_rate, drag.rate(transported));
  const Number theta = median(stiffness * (1. / tuning::mild_source) - 1., Number(0.), Number(1.));
  const Number explicit_loss =
      select(theta < Number(1.), stage.weight * (1. - theta) * old_rate, 0.);
  State value = transported - explicit_loss * momentum(old);
  const auto is_implicit = in_use && theta > Number(0.);
  if (any(is_implicit)) {
    const Number loss = stage.weight * theta * drag.rate(value);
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
