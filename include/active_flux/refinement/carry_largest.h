#pragma once

#include <active_flux/discretization/layout.h>

#include <deal.II/dofs/dof_handler.h>

namespace ActiveFlux::internal
{
/// Calls `adapt`, which refines and coarsens the flagged cells and renews the DoFHandler and the
/// layout. Each of the `columns` has a number for each cell of the layout, before and after:
/// children inherit it, and a parent takes the largest of its children. Beyond 1D the mesh must be
/// p4est's. All ranks must call this.
template <int dim>
void carry_largest(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
                   std::vector<std::vector<double>> &columns, const std::function<void()> &adapt);
} // namespace ActiveFlux::internal
