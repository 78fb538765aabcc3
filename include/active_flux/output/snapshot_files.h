#pragma once

#include <active_flux/output/directory.h>
#include <active_flux/output/snapshot.h>

namespace ActiveFlux::internal
{
/// Writes the snapshot with a `number` as one VTU file. All ranks must call this.
template <int dim>
void write_vtu(const Snapshot<dim> &snapshot, std::size_t number, double time, SharedFile &file);

/// Writes a snapshot as the HDF5 file `name`. It returns an XDMF file that lists this one
/// alone. All ranks must call this.
template <int dim>
std::string write_hdf5(const Snapshot<dim> &snapshot, double time, const std::string &name,
                       OutputDirectory &directory);
} // namespace ActiveFlux::internal
