#pragma once

#include <active_flux/levels/levels.h>
#include <active_flux/output/checkpoint.h>

/// The leaves of a box with levels are recorded as the cells of a Triangulation would be, whose
/// level `halvings` is the first of the box.
namespace ActiveFlux::internal
{
template <int dim>
std::vector<CellKey> keys_of_leaves(const Layout<dim> &layout, int halvings);

/// The levels whose leaves are the cells of the records, in the box of a layout. Throws an
/// InputError if there are none. All ranks must call this.
template <int dim>
std::shared_ptr<const Levels<dim>> recorded_levels(const Layout<dim> &layout, int halvings,
                                                   const RecordStore &records);

/// Sets the state on a layout with these levels. All ranks must call this.
template <int dim>
void read_leaves(const Layout<dim> &layout, int halvings, const RecordStore &records,
                 double *state);
} // namespace ActiveFlux::internal
