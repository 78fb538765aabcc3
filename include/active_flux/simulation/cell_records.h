#pragma once

#include <active_flux/output/cell_columns.h>
#include <active_flux/output/checkpoint.h>
#include <active_flux/simulation/domain.h>

namespace ActiveFlux::internal
{
/// The records of all cells: on every rank if `to_all`, else on the root. They are made a few at a
/// time, whenever all ranks call the result together.
template <int dim>
RecordSource records_of(const Domain<dim> &domain, bool to_all);

/// The same on the root, with the numbers of some columns in place of the state.
template <int dim>
RecordSource records_of(const Domain<dim> &domain, const CellColumns &columns);

/// Gives a new domain the mesh and the state of a checkpoint, whose cells may lie up to `levels`
/// below its own. Throws an InputError if they do not fit it.
template <int dim>
void restore(Domain<dim> &domain, const Checkpoint &checkpoint, int levels);

/// After that, sets the values of the maxima with the names that `maxima` has. Throws an InputError
/// if the checkpoint lacks one.
template <int dim>
void restore_maxima(const Domain<dim> &domain, const Checkpoint &checkpoint, CellColumns &maxima);

/// Sets `target` to the state that the records have on the cells of the domain. These may be the
/// ancestors of the recorded cells. Returns the volume of the records in each cell of this rank.
template <int dim>
std::vector<double> read_records(const Domain<dim> &domain, const RecordSource &records,
                                 double *target);
} // namespace ActiveFlux::internal
