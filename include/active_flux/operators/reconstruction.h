#pragma once

#include <active_flux/grids/blocks/blocks.h>
#include <active_flux/operators/hooks.h>

namespace ActiveFlux::internal
{
/// Completes the old centres: around this rank, and beyond the boundary.
template <int dim>
void share_centres(const Workspace<dim> &work, const Stage &stage)
{
  const Array centres = work.grid->centres_of(stage.old_values);
  work.grid->share_centres(stage.old_values, centres);
  work.boundary->continue_centres(centres, stage.old_values);
}

/// Recovers the values at the centres from the averages, by Simpson's rule.
template <class Grid>
void find_centres(const Grid &grid, const Workspace<Grid::dimension> &work, const Stage &stage)
{
  const Fields<Grid> u(work, stage);
  grid.for_each_cell(
      [=](const auto &cell) { u.centres.set(cell, grid.centre_value(u.old_values, cell)); });
  share_centres(work, stage);
}

/// The same for the given fields, at the order that each cell has on the grid.
template <class Law, class Grid>
void find_field_centres(const Grid &grid, const Workspace<Grid::dimension> &work)
{
  const Given<Law, Grid> given(work.given);
  grid.for_each_cell([=, are_averaged = work.given.are_averaged](const auto &cell) {
    if (!are_averaged)
      return given.centres.set(cell, given[cell]);
    if constexpr (Grid::can_be_wide && ModuleOf<Law>::is_well_balanced)
      if (grid.is_wide())
        return given.centres.set(cell, grid.wide_centre_value(given.values, cell));
    given.centres.set(cell, grid.centre_value(given.values, cell));
  });
  work.grid->share_centres(work.given.values, work.given.centres);
  work.boundary->continue_scalar_centres(work.given.centres, work.given.values);
}

/// Completes the given fields, which have been loaded or evaluated at the nodes of this rank.
/// Returns what the module's `prepare_fields` does.
template <class Law, class Grid>
Range complete_fields(const Law &law, const Grid &grid, Workspace<Grid::dimension> &work)
{
  work.grid->share(work.given.values);
  work.boundary->continue_scalars(work.given.values);
  find_field_centres<Law>(grid.narrow(), work);
  return HooksOf<Law, Grid>::prepare_fields(law, grid.narrow(), work);
}

/// Chooses the cells that have order 6 during a step: those with no troubled face, and with no open
/// boundary or cell of the module's own beside them. In cold flow they would spread the noise of a
/// limiter.
template <class Law, class Grid>
void choose_wide_cells(const Law &law, const Grid &grid, Workspace<Grid::dimension> &work,
                       const Stage &stage)
{
  using Number = typename Grid::Number;
  const Fields<Grid> u(work, stage);
  const Given<Law, Grid> given(work.given);
  const HooksOf<Law, Grid> hooks(law, grid, work, stage);
  const bool has_sensor = work.trouble.data != nullptr;
  if (has_sensor)
    work.boundary->clear_faces(work.trouble);
  grid.for_each_cell([=, &law, is_limited = stage.is_limited](const auto &cell) {
    auto is_narrow = grid.feels_boundary(u.old_values, cell);
    if (is_limited)
      is_narrow = is_narrow || is_cold(law_at(law, given[cell]), u.old_values[cell]);
    if constexpr (HooksOf<Law, Grid>::owns_cells)
      grid.for_each_point_of(cell, [&](const auto &point, const Number &) {
        point.for_each_cell([&](const auto &other) { is_narrow = is_narrow || hooks.owns(other); });
      });
    if (has_sensor)
      grid.for_each_side(cell, [&](const auto &side) {
        is_narrow = is_narrow || u.trouble[side.face] > Number(Trouble::none);
      });
    grid.set_wide(cell, !is_narrow);
  });
  work.share_cell_numbers(work.grid->blocks()->wide_cells);
  if constexpr (ModuleOf<Law>::is_well_balanced)
    find_field_centres<Law>(grid, work);
}

/// Recovers the centres of these cells to sixth order.
template <class Grid>
void find_wide_centres(const Grid &grid, const Workspace<Grid::dimension> &work, const Stage &stage)
{
  const Fields<Grid> u(work, stage);
  grid.for_each_cell(
      [=](const auto &cell) { u.centres.set(cell, grid.wide_centre_value(u.old_values, cell)); });
  share_centres(work, stage);
}
} // namespace ActiveFlux::internal
