#pragma once

#include <active_flux/input/parameters.h>

/// What the rasters in `Equation/Bed` say about their coordinates.
namespace ActiveFlux::internal
{
/// Warns of a terrain in degrees whose coordinates are taken as those of the mesh.
void warn_of_degrees(const Parameters &parameters);

/// Where flood maps lie, or nothing if GDAL is missing. All ranks must call this, and the root
/// warns of anything that the maps will lack.
std::optional<Georeference> georeference_of_maps(const Parameters &parameters);
} // namespace ActiveFlux::internal
