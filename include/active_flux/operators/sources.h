#pragma once

#include <active_flux/equations/source_formulas.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// Adds the source of the law, and that of the `formulas` unless they are null, to the new values.
/// The averages get Simpson's rule.
template <class Law, class Grid>
void add_sources(const Law &law, const SourceFormulas *formulas, const Grid &grid,
                 const Fields<Grid> &u, const double time)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  const auto source = [&law, formulas, time](const State &q, const typename Grid::Vector &x) {
    State sum = State::zero();
    if constexpr (has_source<Law>)
      sum = law.source(q, x, time);
    if (formulas != nullptr)
      sum += formulas->evaluate<State::size>(
          concatenate(concatenate(Number(time), x), concatenate(q, law.to_primitive(q))));
    return sum;
  };
  const auto add = [u](const auto &place, const State &rate) {
    u.new_values.set(place, u.new_values[place] + Number((1. - u.base_weight) * u.dt) * rate);
  };

  grid.for_each_point([=](const auto &point, const Mask<Number> &) {
    const State here = source(u.old_values[point], grid.position(point));
    u.sources.set(point, here);
    add(point, here);
  });
  grid.for_each_cell([=](const auto &cell) {
    add(cell, grid.average(u.sources, source(u.centres[cell], grid.position(cell)), cell));
  });
}
} // namespace ActiveFlux::internal
