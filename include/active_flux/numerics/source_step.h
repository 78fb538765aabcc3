#pragma once

#include <active_flux/numerics/admissible_set.h>
#include <active_flux/numerics/backward_euler.h>
#include <active_flux/numerics/parabola.h>

#include <optional>

namespace ActiveFlux::internal
{
/// The times of a stage, and what the error of its source is judged by.
struct SourceStage
{
  double old_time, new_time;
  double dt;     ///< Of the whole step.
  double weight; ///< The time for which the source acts in this stage.

  int n_looks; ///< At how many intervals it looks for changes in time; zero for none.

  Components variation; ///< Of each component, over the mesh and the run so far.
};

template <class State>
struct SourceResult
{
  State value, change;
  typename State::value_type error; ///< Zero unless it is asked for.
  bool is_doubtful;                 ///< Whether the source is stiff or unsafe in any lane.
};

/// What the source does in one stage at a pack of nodes; doc/sources.md has the formulas.
///
/// With the state that transport alone would give, the new one is
///
///     q = transported + weight ((1 - theta) S(old) + theta S(q)).
///
/// Theta is zero unless the source is stiff, or would make the state inadmissible.
template <class Law, class Number>
class SourceStep
{
  using State = Values<Law::n_components, Number>;

public:
  SourceStep(const AdmissibleSet<Law> &set, const SourceTerm<Law, Number> &source,
             const SourceStage &stage, const State &old, const State &transported,
             const Mask<Number> &in_use)
      : source(source), stage(stage), old(old), transported(transported),
        rate(source(old, stage.old_time)), explicit_change(Number(stage.weight) * rate),
        size(sizes(set.law, old, set.limits.crossing_time()) + magnitudes(transported)),
        value(transported + explicit_change), change(explicit_change)
  {
    const State moved = value - old;
    feedback = Number(stage.dt) * (source(value, stage.old_time) - rate);
    const State scale = size + magnitudes(moved);
    gain = quotient_or(relative_size(feedback, scale), relative_size(moved, scale), Number(0.));

    const auto is_safe = is_finite(feedback) && is_safely_admissible(set.law, value, transported) &&
                         set.allows(transported, explicit_change,
                                    max(speed_cap(set.law, old), speed_cap(set.law, transported)));
    is_doubtful = in_use && !(is_safe && gain <= Number(tuning::mild_source)) &&
                  is_finite_and_admissible(set.law, transported);
    if (any(is_doubtful))
      go_implicit(is_safe);
  }

  SourceResult<State> result(const bool is_judged) const
  {
    return {value, change, is_judged ? error() : Number(0.), any(is_doubtful)};
  }

private:
  ACTIVE_FLUX_RARE void go_implicit(const Mask<Number> &is_safe)
  {
    newton.emplace(source, stage.new_time, transported, size, stage.dt);
    trace = newton->trace();
    // An implicit step would reverse what grows, so that is left to the error control.
    const Number stiffness = newton->stiffness();
    const Number excess = select(gain < Number(tuning::surely_stiff),
                                 stiffness * (1. / tuning::mild_source) - 1., Number(1.));
    const auto grows = trace > 0.5 * stiffness;
    const Number theta = select(is_safe && (grows || excess < Number(1.)),
                                select(grows, Number(0.), excess), Number(1.));
    is_implicit = is_doubtful && theta > Number(0.);
    const State start = transported + blend(State::zero(), explicit_change, 1. - theta);
    if (!any(is_implicit))
      return;
    value = select(is_implicit, newton->solve(start, stage.weight * theta, is_implicit), value);
    change = select(is_implicit, value - transported, change);
  }

  /// The estimated error of the step over what is tolerated.
  Number error() const
  {
    const double to_step = stage.dt / stage.weight;
    const State scale = State::from([&](const int c) {
      return stage.variation[c] + to_step * abs(value[c] - old[c]) +
             tuning::negligible_variation * size[c];
    });
    // Third-order Runge-Kutta misses z^4 / 24 of a decay at the rate z per step.
    const Number z = min(gain, Number(2.));
    Number error =
        (z * z * (to_step * tuning::explicit_strictness / 24.)) * relative_size(feedback, scale);
    State forcing = stage.n_looks > 0 && source.unseparated().depends_on_time()
                        ? unseen_forcing(scale)
                        : State::zero();
    Number growth(0.);
    if (newton) {
      error = select(is_implicit, to_step * relative_size(implicit_error(scale), scale), error);
      forcing = select(is_implicit, newton->damp(forcing), forcing);
      // What grows must be followed, however small it still is.
      const auto has_seed =
          is_doubtful && relative_size(explicit_change, scale) > Number(tuning::negligible_seed);
      growth = select(has_seed, max(trace, Number(0.)) * (1. / tuning::mild_source), Number(0.));
    }
    // Transport has errors of its own, in proportion to what it changes, which vanish with the
    // mesh.
    const Number tolerated = tuning::source_tolerance + (to_step * tuning::transport_excuse) *
                                                            relative_size(transported - old, scale);
    const Number ratio = (error + relative_size(forcing, scale + magnitudes(forcing))) / tolerated;
    return max(select(is_finite(ratio), ratio, Number(0.)), growth * growth * growth);
  }

  /// Half the difference to the explicit step, as far as the source does not damp it (Hairer and
  /// Wanner 1996, IV.8). A decay is damped twice, so that its first layer need not be resolved.
  State implicit_error(const State &scale) const
  {
    const State raw = Number(0.5) * (change - explicit_change);
    const State once = newton->damp(raw);
    const State a = relative(raw, scale);
    const State b = relative(once, scale);
    const auto decays = dot(a, b) > tuning::decay_cosine * sqrt(dot(a, a) * dot(b, b));
    const State error = magnitudes(select(decays, newton->damp(once), once));
    return State::from([&](const int c) { return min(error[c], 0.5 * abs(change[c])); });
  }

  /// What the source adds beyond the parabola in time that the stages see.
  State unseen_forcing(const State &scale) const
  {
    const SourceTerm<Law, Number> whole = source.unseparated();
    const auto at = [&](const double s) { return whole(old, stage.old_time + s * stage.dt); };
    const auto seen = Parabola<State, Number>::interpolating(at(0.), at(0.5), at(1.));
    State worst = State::zero();
    Number largest(0.);
    for (int look = 1; look < stage.n_looks; ++look)
      if (2 * look != stage.n_looks) {
        const double s = 1. * look / stage.n_looks;
        const State unseen = Number(0.25 * stage.dt) * (at(s) - seen(Number(s)));
        const Number measure = relative_size(unseen, scale + magnitudes(unseen));
        worst = select(measure > largest, unseen, worst);
        largest = select(measure > largest, measure, largest);
      }
    return worst;
  }

  const SourceTerm<Law, Number> &source;
  const SourceStage &stage;
  const State old, transported, rate, explicit_change, size;
  State value, change;

  State feedback; ///< How much the source changes with the state in this stage, times the step.
  Number gain;    ///< The same, relative to the change of the state.

  Mask<Number> is_doubtful, is_implicit = Mask<Number>(false);
  std::optional<BackwardEuler<Law, Number>> newton;
  Number trace = Number(0.);
};

template <class Law, class Number, class State>
ACTIVE_FLUX_RARE auto
take_source_step(const AdmissibleSet<Law> &set, const SourceTerm<Law, Number> &source,
                 const SourceStage &stage, const State &old, const State &transported,
                 const Mask<Number> &in_use, const bool is_judged)
{
  return SourceStep<Law, Number>(set, source, stage, old, transported, in_use).result(is_judged);
}
} // namespace ActiveFlux::internal
