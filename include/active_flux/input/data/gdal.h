#pragma once

#include <active_flux/equations/formula/data.h>

#include <filesystem>

/// All use of GDAL. It is loaded when it is first needed, since that takes longer than a small run.
/// All errors are InputErrors, also that of a build without it.
namespace ActiveFlux::internal
{
/// One band of a raster, or of a variable in it.
struct RasterBand
{
  std::string name; ///< May be empty.
  std::vector<DataAxis> axes;
  std::shared_ptr<const std::vector<double>> values; ///< As DataFunction takes them.
  std::string fault = {}; ///< Why it has no values, if other variables of the file may have some.
};

/// Of a GeoTIFF or NetCDF file.
std::vector<RasterBand> bands_of_file(const std::filesystem::path &path);

/// Of the content of a file, such as a text in ESRI's format.
std::vector<RasterBand> bands_of_bytes(const std::string &content);
} // namespace ActiveFlux::internal
