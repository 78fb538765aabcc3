#include <active_flux/base/exceptions.h>
#include <active_flux/output/geotiff.h>

#ifdef ACTIVE_FLUX_GDAL_LIBRARY
#include <active_flux/input/data/gdal_library.h>

#include <boost/algorithm/string.hpp>
#include <cpl_vsi.h>
#include <gdal.h>
#include <gdal_frmts.h>
#include <ogr_srs_api.h>

#include <cmath>
#include <memory>

namespace ActiveFlux::internal
{
namespace
{
using SpatialReference = std::shared_ptr<std::remove_pointer_t<OGRSpatialReferenceH>>;

/// Null if the text is none. OSRSetFromUserInput would also take the name of a file or a URL.
SpatialReference spatial_reference(std::string system)
{
  const SpatialReference handle(ACTIVE_FLUX_GDAL(OSRNewSpatialReference)(nullptr),
                                ACTIVE_FLUX_GDAL(OSRDestroySpatialReference));
  OGRErr status = OGRERR_NONE;
  if (const std::string_view prefix = "EPSG:"; boost::istarts_with(system, prefix)) {
    int code = 0;
    std::istringstream(system.substr(prefix.size())) >> code;
    status = ACTIVE_FLUX_GDAL(OSRImportFromEPSG)(handle.get(), code);
  } else if (char *rest = system.data(); system.find('[') != std::string::npos) {
    status = ACTIVE_FLUX_GDAL(OSRImportFromWkt)(handle.get(), &rest);
  } else {
    // Old `.prj` files have a keyword on each line.
    std::vector<std::string> lines;
    boost::split(lines, system, boost::is_any_of("\n"));
    std::vector<char *> list(lines.size() + 1, nullptr);
    std::transform(lines.begin(), lines.end(), list.begin(),
                   [](auto &line) { return line.data(); });
    status = ACTIVE_FLUX_GDAL(OSRImportFromESRI)(handle.get(), list.data());
  }
  return status == OGRERR_NONE ? handle : nullptr;
}

void require_written(const bool has_worked)
{
  if (!has_worked)
    throw RunError(text("GDAL cannot write a map: ", ACTIVE_FLUX_GDAL(CPLGetLastErrorMsg)()));
}

void create_geotiff(const char *name, const Image &image)
{
  ACTIVE_FLUX_GDAL(GDALRegister_GTiff)();
  std::array<const char *, 3> options = {"COMPRESS=DEFLATE", "BIGTIFF=IF_SAFER", nullptr};
  GDALDatasetH file = ACTIVE_FLUX_GDAL(GDALCreate)(ACTIVE_FLUX_GDAL(GDALGetDriverByName)("GTiff"),
                                                   name, image.width, image.height, 1, GDT_Float64,
                                                   const_cast<char **>(options.data()));
  require_written(file != nullptr);
  const std::shared_ptr<void> closer(file, ACTIVE_FLUX_GDAL(GDALClose));

  std::array<double, 6> transform = image.transform;
  require_written(ACTIVE_FLUX_GDAL(GDALSetGeoTransform)(file, transform.data()) == CE_None);
  if (!image.system.empty()) {
    const SpatialReference system = spatial_reference(image.system);
    if (!system)
      throw InputError("GDAL does not know the reference system '" + image.system + "'");
    require_written(ACTIVE_FLUX_GDAL(GDALSetSpatialRef)(file, system.get()) == CE_None);
  }
  GDALRasterBandH band = ACTIVE_FLUX_GDAL(GDALGetRasterBand)(file, 1);
  require_written(ACTIVE_FLUX_GDAL(GDALSetRasterNoDataValue)(band, std::nan("")) == CE_None);
  require_written(ACTIVE_FLUX_GDAL(GDALRasterIO)(band, GF_Write, 0, 0, image.width, image.height,
                                                 const_cast<double *>(image.pixels.data()),
                                                 image.width, image.height, GDT_Float64, 0,
                                                 0) == CE_None);
}
} // namespace

bool can_write_geotiff()
{
  try {
    return gdal_symbol("GDALCreate") != nullptr;
  } catch (const InputError &) {
    return false;
  }
}

bool is_reference_system(const std::string &system)
{
  const QuietGdal quiet;
  return spatial_reference(system) != nullptr;
}

// The file is made in GDAL's memory, so that the output directory can publish it in one step.
std::string geotiff_bytes(const Image &image)
{
  const QuietGdal quiet;
  const std::string name = text("/vsimem/active-flux-", &image, ".tif");
  create_geotiff(name.c_str(), image);
  vsi_l_offset size = 0;
  const std::shared_ptr<void> bytes(ACTIVE_FLUX_GDAL(VSIGetMemFileBuffer)(name.c_str(), &size, 1),
                                    ACTIVE_FLUX_GDAL(VSIFree));
  require_written(bytes != nullptr);
  return {static_cast<const char *>(bytes.get()), static_cast<std::size_t>(size)};
}
} // namespace ActiveFlux::internal
#else
namespace ActiveFlux::internal
{
bool can_write_geotiff()
{
  return false;
}

bool is_reference_system(const std::string & /*system*/)
{
  return false;
}

std::string geotiff_bytes(const Image & /*image*/)
{
  throw InputError("a GeoTIFF file needs GDAL, and this program was built without it");
}
} // namespace ActiveFlux::internal
#endif
