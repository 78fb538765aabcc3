#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/measurement/cell_columns.h>
#include <active_flux/output/snapshot_frame.h>
#include <active_flux/solver/output_columns.h>

namespace ActiveFlux::internal
{
/// Sets the origin and the scale for a whole series, from its mesh before that adapts by up to
/// `levels`. All ranks must call this.
template <int dim>
void fit_frame_to_mesh(SnapshotFrame &frame, const Layout<dim> &layout, int levels);

/// Changes the scales of the variables, if the next snapshot needs that. All ranks must call this.
template <int dim>
void fit_frame_to_state(SnapshotFrame &frame, const Layout<dim> &layout, const double *state,
                        double time, const OutputColumns<dim> &columns, const CellColumns &further);
} // namespace ActiveFlux::internal
