#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/measurement/cell_columns.h>
#include <active_flux/output/directory.h>
#include <active_flux/output/options.h>

namespace ActiveFlux::internal
{
inline std::string name_of_map(const std::string &column)
{
  return column + ".tif";
}

/// Writes a GeoTIFF file for each column. A pixel has the value of the cell at its centre. It has
/// no data outside of the mesh, and where a column of times has none. All ranks must call this.
void write_maps(OutputDirectory &directory, const Layout<2> &layout, const CellColumns &columns,
                const Georeference &georeference);
} // namespace ActiveFlux::internal
