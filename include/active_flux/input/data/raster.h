#pragma once

#include <active_flux/equations/formula/data.h>

#include <filesystem>

/// Rasters in GeoTIFF and ESRI's ASCII format. All errors are InputErrors.
namespace ActiveFlux::internal
{
struct Raster
{
  struct Band
  {
    std::shared_ptr<const std::vector<double>> values; ///< As DataFunction takes them.
    bool is_alpha = false;
  };

  std::vector<DataAxis> axes;
  std::vector<Band> bands;
  ReferenceSystem system = {};
};

/// From a text in WKT or in ESRI's older form.
ReferenceSystem reference_system(const std::string &definition);

/// That of the `.prj` file beside a grid, if there is one.
ReferenceSystem reference_system_beside(const std::filesystem::path &path);

/// Of `n` equal cells from a corner on. The step may be negative, but the axis increases.
DataAxis raster_axis(double corner, double step, int n);

/// Refuses a grid with more values than the stated limit.
void require_room(double n_values);

/// Turns rows of `nx` values so that x and y increase.
void orient(std::vector<double> &values, int nx, double x_step, double y_step);

bool is_tiff(const std::filesystem::path &path);

/// A build without GDAL throws a MissingPart.
Raster read_geotiff(const std::filesystem::path &path);

/// Whether a text starts as a grid in ESRI's format does.
bool is_ascii_grid(std::string_view content);

/// `content` is that of the file, as `read_text_file` gives it.
Raster read_ascii_grid(std::string_view content);

std::shared_ptr<const DataSet> raster_data(const std::filesystem::path &path, Raster raster);
} // namespace ActiveFlux::internal
