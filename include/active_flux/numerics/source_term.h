#pragma once

#include <active_flux/equations/source_formulas.h>
#include <active_flux/numerics/speeds.h>

namespace ActiveFlux::internal
{
/// The source of a law, plus that of the `formulas` unless they are null, at a pack of positions.
template <class Law, class Number>
struct SourceTerm
{
  using State = Values<Law::n_components, Number>;

  const Law &law;
  const SourceFormulas *formulas;
  Values<Law::dimension, Number> x;
  FieldsOf<Law, Number> fields = {};
  State forcing = State::zero(); ///< A further part, which depends on neither state nor time.

  /// Set if the `formulas` are only the rest of these, whose given part is in the `forcing`.
  const SourceFormulas *whole = nullptr;

  /// A formula such as that of friction reads 0 / 0 where there is no fluid. It has its limit
  /// there.
  ACTIVE_FLUX_RARE State operator()(const State &q, const double time) const
  {
    const State rate = evaluate(q, time);
    if (all(is_finite(rate)))
      return rate;
    const auto is_empty =
        q[0] >= Number(0.) && largest_entry(magnitudes(q)) < Number(tuning::empty_state);
    const State limit = evaluate(Number(tuning::empty_state) * State::unit(0), time);
    return State::from(
        [&](const int c) { return select(is_empty && !is_finite(rate[c]), limit[c], rate[c]); });
  }

  /// The source with all of its changes in time.
  SourceTerm unseparated() const { return {law, whole != nullptr ? whole : formulas, x, fields}; }

  bool depends_on_time() const
  {
    return has_source<Law> || (formulas != nullptr && formulas->uses(0));
  }

private:
  State evaluate(const State &q, const double time) const
  {
    State sum = forcing;
    if constexpr (source_takes_fields<Law>)
      sum += law.source(q, x, time, fields);
    else if constexpr (has_source<Law>)
      sum += law.source(q, x, time);
    if (formulas == nullptr)
      return sum;
    const auto variables =
        concatenate(concatenate(Number(time), x), concatenate(q, law.to_primitive(q)));
    if constexpr (Law::n_given_fields > 0)
      sum += formulas->evaluate<State::size>(concatenate(variables, fields));
    else
      sum += formulas->evaluate<State::size>(variables);
    return sum;
  }
};
} // namespace ActiveFlux::internal
