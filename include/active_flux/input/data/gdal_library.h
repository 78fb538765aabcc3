#pragma once

/// GDAL is loaded when it is first needed, since that takes longer than a small run. All of this
/// exists only in a build with GDAL.
namespace ActiveFlux::internal
{
/// Throws an InputError if the library cannot be loaded.
void *gdal_symbol(const char *name);

/// While this exists, GDAL keeps its messages for CPLGetLastErrorMsg and does not print them.
class QuietGdal
{
public:
  QuietGdal();
  QuietGdal(const QuietGdal &) = delete;
  QuietGdal &operator=(const QuietGdal &) = delete;
  ~QuietGdal() { end_silence(); }

private:
  void (*end_silence)();
};
} // namespace ActiveFlux::internal

/// A function of GDAL, whose header must have been included.
#define ACTIVE_FLUX_GDAL(name) reinterpret_cast<decltype(&(name))>(gdal_symbol(#name))
