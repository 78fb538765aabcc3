#pragma once

#include <active_flux/refinement/sharing.h>

namespace ActiveFlux::internal
{
/// Carries a state from one layout with levels to another, whose leaves differ by one level at
/// most. The totals are kept, and the states stay as `sharing` allows. Each of the `maxima` has a
/// number for each cell: children inherit it, and a parent takes the largest of its children. All
/// ranks must call this.
template <int dim>
void transfer_levels(const Layout<dim> &old_layout, const double *old_state,
                     const Sharing<dim> &sharing, const Layout<dim> &layout, double *state,
                     std::vector<std::vector<double>> &maxima);
} // namespace ActiveFlux::internal
