#pragma once

#include <active_flux/equations/formula/data.h>

#include <filesystem>

/// Rasters, through GDAL. All errors are InputErrors.
namespace ActiveFlux::internal
{
/// GeoTIFF or NetCDF.
std::shared_ptr<const DataSet> read_raster(const std::filesystem::path &path);

/// Whether a text starts as a grid in ESRI's format does.
bool is_ascii_raster(std::string_view content);

/// `content` is that of the file, as `read_text_file` gives it.
std::shared_ptr<const DataSet> read_ascii_raster(const std::filesystem::path &path,
                                                 const std::string &content);
} // namespace ActiveFlux::internal
