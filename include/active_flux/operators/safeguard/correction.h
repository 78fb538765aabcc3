#pragma once

#include <active_flux/numerics/flux_correction.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// Adds what the corrections at a side of a cell can bring and take in a time `dt`.
template <class Grid, class Side, class Number>
void add_correction(GainsAndLosses<Number> &sums, const Workspace<Grid::dimension> &work,
                    const Side &side, const double dt, const Number &correction)
{
  const Number weight = dt * side.weight;
  sums.add({-weight * correction});
  if (Grid::is_block && work.cancelled.data != nullptr) {
    const Number hidden = abs(weight) * typename Grid::Numbers(work.cancelled)[side.face];
    sums.gains += hidden;
    sums.losses -= hidden;
  }
}

/// Draws the fluxes of one component towards the `safe` ones, until each cell gets no more than its
/// fractions of the `gains` and of the `losses`. Those are known for the cells of this rank.
template <class Grid, class States>
void correct_fluxes(const Grid &grid, const Workspace<Grid::dimension> &work, const States &fluxes,
                    const States &safe_fluxes, const Array &gains, const Array &losses)
{
  using State = typename Grid::State;
  work.share_cell_numbers(gains);
  work.share_cell_numbers(losses);
  // A prescribed state is not updated, so it can give and take anything.
  for (const auto &face : work.boundary->prescribed_faces)
    gains(face.cells.exterior_cell, 0) = losses(face.cells.exterior_cell, 0) = 1.;
  const typename Grid::Numbers of_gains(gains), of_losses(losses);
  grid.for_each_face([=](const auto &face) {
    const State flux = fluxes[face.place];
    const State safe = safe_fluxes[face.place];
    const auto allowed = [&](const auto &cell, const State &gain) {
      return GainsAndLosses<typename Grid::Number>{of_gains[cell], of_losses[cell]}.applying_to(
          gain);
    };
    fluxes.set(face.place, blend(safe, flux,
                                 min(allowed(face.cells[0], safe - flux),
                                     allowed(face.cells[1], flux - safe))));
  });
}
} // namespace ActiveFlux::internal
