#pragma once

#include <active_flux/output/checkpoint.h>
#include <active_flux/simulation/domain.h>

namespace ActiveFlux::internal
{
/// Gives a new domain the mesh and the state of a checkpoint, whose cells may lie up to `levels`
/// below its own. Throws an InputError if they do not fit it.
template <int dim>
void restore(Domain<dim> &domain, const Checkpoint &checkpoint, int levels);

/// Sets `target` to the state that the records have on the cells of the domain, whose descendants
/// `depth` levels down they are. Returns the volume of the records in each cell of this rank. All
/// ranks must call this.
template <int dim>
std::vector<double> read_records(const Domain<dim> &domain, const RecordStore &records, int depth,
                                 double *target);
} // namespace ActiveFlux::internal
