#pragma once

#include <active_flux/operators/given.h>

namespace ActiveFlux::internal
{
/// Adds to the new values what `take_step(place, fields, old, transported, in_use, is_judged)`
/// does. It acts on the points and the centres, and an average gets the mean of their changes. That
/// has no meaning at a jump or at the edge of the admissible set, where it acts on the average.
template <class Law, class Grid, class Step>
void add_source(const Law &law, const Step &take_step, const Grid &grid,
                Workspace<Grid::dimension> &work, const Stage &stage, const bool was_limited,
                const bool is_judged)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  const Fields<Grid> u(work, stage);
  const Given<Law, Grid> given(work.given);
  const auto step_at = [&](const auto &...arguments) {
    const SourceResult<State> step = take_step(arguments...);
    if (step.is_doubtful)
      set_flag(work.is_rough);
    return step;
  };

  grid.for_each_cell(
      [=](const auto &cell) { u.sources.set(cell, grid.centre_value(u.new_values, cell)); });
  grid.for_each_point([=](const auto &point, const Mask<Number> &in_use) {
    const auto step =
        step_at(point, given[point], u.old_values[point], u.new_values[point], in_use, false);
    u.new_values.set(point, step.value);
    u.sources.set(point, step.change);
  });
  if (grid.is_wide()) {
    work.grid->share(work.sources);
    work.boundary->continue_sources(work.sources);
  }
  grid.for_each_cell([=, &law, &work, &stage](const auto &cell, const Mask<Number> &in_use) {
    const State average = u.new_values[cell];
    auto is_smooth = in_use && is_finite_and_admissible(law, u.centres[cell]) &&
                     is_finite_and_admissible(law, u.sources[cell]);
    if (was_limited)
      is_smooth = is_smooth && !limits_all_waves(u.compression[cell]);
    State change = State::zero();
    if (any(is_smooth))
      change = grid.average(
          u.sources,
          step_at(cell, given.at_centre(cell), u.centres[cell], u.sources[cell], is_smooth, false)
              .change,
          cell);
    const auto &local = law_at(law, given[cell]);
    const auto is_rough =
        in_use && !(is_smooth &&
                    set_of(local, stage.limits).allows(average, change, speed_cap(local, average)));
    State value = average + change;
    // Only averages are judged: a boundary sets its points back to the same state in each step.
    if (is_judged || any(is_rough)) {
      const auto step = step_at(cell, given[cell], u.old_values[cell], average,
                                is_judged ? in_use : is_rough, is_judged);
      value = select(is_rough, step.value, value);
      raise_to(work.source_error, largest_lane(select(in_use, step.error, Number(0.))));
    }
    u.new_values.set(cell, value);
  });
}

/// Adds the source of the law and that of the `formulas`, unless they are null, and any forcing.
template <class Law, class Grid>
void add_sources(const Law &law, const SourceFormulas *formulas, const Grid &grid,
                 Workspace<Grid::dimension> &work, const Stage &stage, const bool was_limited)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  const auto source_step = [&](const auto &place, const auto &fields, const State &old,
                               const State &transported, const Mask<Number> &in_use,
                               const bool is_judged) {
    const auto &local = law_at(law, fields);
    const SourceTerm<std::decay_t<decltype(local)>, Number> source{
        local, formulas, grid.position(place), fields,
        work.equation.has_forcing ? typename Grid::States(work.forcing)[place] : State::zero()};
    return take_source_step(set_of(local, stage.limits), source, *stage.source, old, transported,
                            in_use, is_judged);
  };
  add_source(law, source_step, grid, work, stage, was_limited, stage.is_first);
}
} // namespace ActiveFlux::internal
