#pragma once

#include <array>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
struct Image
{
  int width, height;
  std::vector<double> pixels; ///< In rows from the top. A NaN means no data.
  std::string system;         ///< As in Georeference.

  /// The corner (i, j) of the pixels lies at (t0 + i t1 + j t2, t3 + i t4 + j t5).
  std::array<double, 6> transform;
};

/// Whether the program was built with GDAL, and can load it.
bool can_write_geotiff();

/// Whether GDAL understands the text of a reference system.
bool is_reference_system(const std::string &system);

/// The content of a file. Throws an InputError without GDAL, or for a bad reference system.
std::string geotiff_bytes(const Image &image);
} // namespace ActiveFlux::internal
