#pragma once

#include <active_flux/discretization/ghosted_vector.h>

/// Several cells write to a point in a transfer. These functions make sure that it does not matter
/// which comes last, and so that the ranks do not. The vectors have valid ghosts before and after.
namespace ActiveFlux::internal
{
/// Makes a vector continuous where cells of two levels meet. The safeguard may have moved the
/// hanging points.
template <int dim>
void close_level_jumps(const dealii::DoFHandler<dim> &dof_handler, GhostedVector &vector);

/// Interpolates the points on the surfaces of refined cells anew, from the vertices of their
/// children. deal.II sums in an order that depends on how the cell is turned.
template <int dim>
void interpolate_on_parents(
    const dealii::DoFHandler<dim> &dof_handler, GhostedVector &vector,
    const std::function<bool(const typename dealii::DoFHandler<dim>::cell_iterator &,
                             const CellDofs<dim> &)> &is_new_child);
} // namespace ActiveFlux::internal
