#pragma once

#include <active_flux/operators/given.h>

namespace ActiveFlux::internal
{
/// Adds to the new values what `take_step(place, fields, old, transported, in_use, is_judged)`
/// does. It acts on the points and the centres, and an average gets the mean of their changes. That
/// has no meaning at a jump or at the edge of the admissible set, where it acts on the average.
/// `known(place)` is a part of the change whose mean over a cell needs no quadrature. The cells
/// of `work.sources` get the changes of the averages.
template <class Law, class Grid, class Step, class Known>
void add_source(const Law &law, const Step &take_step, const Known &known, const Grid &grid,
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
    u.sources.set(point, step.change - known(point));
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
    if (any(is_smooth)) {
      const auto centre =
          step_at(cell, given.at_centre(cell), u.centres[cell], u.sources[cell], is_smooth, false);
      change = grid.average(u.sources, centre.change - known(cell), cell) + known(cell);
    }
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
    u.sources.set(cell, value - average);
  });
}

/// Adds the source of the law and that of the `formulas`, unless they are null, and any forcing.
template <class Law, class Grid>
void add_sources(const Law &law, const SourceFormulas *formulas, const Grid &grid,
                 Workspace<Grid::dimension> &work, const Stage &stage, const bool was_limited)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using States = typename Grid::States;
  const SourceFormulas *rest = formulas;
  if (formulas != nullptr && formulas->separated)
    rest = formulas->separated->rest ? &*formulas->separated->rest : nullptr;
  const auto rate_in = [](const Array &rates, const auto &place) {
    return rates.data != nullptr ? States(rates)[place] : State::zero();
  };

  const auto source_step = [&](const auto &place, const auto &fields, const State &old,
                               const State &transported, Mask<Number> in_use,
                               const bool is_judged) {
    const auto &local = law_at(law, fields);
    const State forcing = rate_in(work.forcing, place) + rate_in(work.given_source, place);
    const SourceTerm<std::decay_t<decltype(local)>, Number> source{
        local, rest, grid.position(place), fields, forcing, formulas};
    // Without any fluid, an implicit step has no admissible state to find.
    if constexpr (ModuleOf<Law>::fluid_can_be_absent)
      in_use = in_use && (abs(old[0]) > Number(0.) || abs(transported[0]) > Number(0.));
    SourceResult<State> step = take_source_step(set_of(local, stage.limits), source, *stage.source,
                                                old, transported, in_use, is_judged);
    if constexpr (ModuleOf<Law>::fluid_can_be_absent) {
      const State value = ModuleOf<Law>::restrained(law, transported, step.value, stage.highest[0]);
      step.change += value - step.value;
      step.value = value;
    }
    return step;
  };
  const auto given_change = [&](const auto &place) {
    return Number(stage.source->weight) * rate_in(work.given_source, place);
  };
  add_source(law, source_step, given_change, grid, work, stage, was_limited, stage.is_first);
  if (work.equation.has_mass_source)
    work.sourced_mass = work.grid->totals(work.sources.component(0))[0];
}
} // namespace ActiveFlux::internal
