#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/raster.h>

#ifdef ACTIVE_FLUX_GDAL_LIBRARY
#include <active_flux/input/data/gdal_library.h>

#include <dlfcn.h>
#include <gdal.h>
#include <gdal_frmts.h>

#include <cmath>

namespace ActiveFlux::internal
{
void *gdal_symbol(const char *name)
{
  static void *library = nullptr;
  for (const char *file :
       {ACTIVE_FLUX_GDAL_DIRECTORY "/" ACTIVE_FLUX_GDAL_LIBRARY, ACTIVE_FLUX_GDAL_LIBRARY})
    if (library == nullptr)
      library = dlopen(file, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
  void *const symbol = library == nullptr ? nullptr : dlsym(library, name);
  if (symbol == nullptr)
    throw InputError(text("a GeoTIFF file needs GDAL, which cannot be loaded (", dlerror(),
                          "); install it, on Debian as libgdal-dev"));
  return symbol;
}

QuietGdal::QuietGdal() : end_silence(ACTIVE_FLUX_GDAL(CPLPopErrorHandler))
{
  ACTIVE_FLUX_GDAL(CPLErrorReset)();
  ACTIVE_FLUX_GDAL(CPLPushErrorHandler)(ACTIVE_FLUX_GDAL(CPLQuietErrorHandler));
}

namespace
{
[[noreturn]] void refuse_with_gdal_error()
{
  throw InputError(text("GDAL cannot read it: ", ACTIVE_FLUX_GDAL(CPLGetLastErrorMsg)()));
}

/// The names of the files beside a raster that GDAL may read. It opens masks and overviews with any
/// driver that a user's program has registered, and some drivers follow references to anywhere.
std::vector<std::string> side_files(const std::filesystem::path &path)
{
  const std::string name = path.filename().string(), stem = path.stem().string();
  std::vector<std::string> names = {name};
  for (const std::string &side :
       {name + ".aux.xml", name + 'w', stem + ".tfw", stem + ".TFW", stem + ".wld", stem + ".tab"})
    if (std::error_code ignored;
        std::filesystem::is_regular_file(path.parent_path() / side, ignored))
      names.push_back(side);
  if (is_tiff(path.string() + ".msk"))
    names.push_back(name + ".msk");
  return names;
}

GDALDatasetH open_geotiff(const std::filesystem::path &path)
{
  // This leaves any other drivers of a user's program as they are.
  ACTIVE_FLUX_GDAL(GDALRegister_GTiff)();
  const std::array<const char *, 2> drivers = {"GTiff", nullptr};
  const std::vector<std::string> names = side_files(path);
  std::vector<const char *> siblings(names.size() + 1, nullptr);
  for (std::size_t i = 0; i < names.size(); ++i)
    siblings[i] = names[i].c_str();
  GDALDatasetH file =
      ACTIVE_FLUX_GDAL(GDALOpenEx)(path.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR,
                                   drivers.data(), nullptr, siblings.data());
  if (file == nullptr)
    refuse_with_gdal_error();
  return file;
}

template <class Number>
std::vector<Number> pixels_of(GDALRasterBandH band, const GDALDataType type)
{
  const int nx = ACTIVE_FLUX_GDAL(GDALGetRasterBandXSize)(band);
  const int ny = ACTIVE_FLUX_GDAL(GDALGetRasterBandYSize)(band);
  std::vector<Number> pixels(static_cast<std::size_t>(nx) * ny);
  if (ACTIVE_FLUX_GDAL(GDALRasterIO)(band, GF_Read, 0, 0, nx, ny, pixels.data(), nx, ny, type, 0,
                                     0) != CE_None)
    refuse_with_gdal_error();
  return pixels;
}

/// GDAL's mask heeds only one of a file's mask, its no-data value and its alpha band, and not all
/// kinds of the last two. `alpha` is that band, or empty.
std::vector<double> values_of(GDALRasterBandH band, const std::vector<double> &alpha)
{
  std::vector<double> values = pixels_of<double>(band, GDT_Float64);
  const auto mask = pixels_of<unsigned char>(ACTIVE_FLUX_GDAL(GDALGetMaskBand)(band), GDT_Byte);
  if (mask.size() != values.size())
    throw InputError("its mask has another size");
  int has_mark = 0;
  double mark = ACTIVE_FLUX_GDAL(GDALGetRasterNoDataValue)(band, &has_mark);
  if (ACTIVE_FLUX_GDAL(GDALGetRasterDataType)(band) == GDT_Float32)
    mark = static_cast<float>(mark);
  // GDAL 3.6 reads signed bytes as unsigned ones, and only notes their type.
  const char *type = ACTIVE_FLUX_GDAL(GDALGetMetadataItem)(band, "PIXELTYPE", "IMAGE_STRUCTURE");
  const bool is_signed_byte = type != nullptr && std::string_view(type) == "SIGNEDBYTE";
  const double scale = ACTIVE_FLUX_GDAL(GDALGetRasterScale)(band, nullptr);
  const double offset = ACTIVE_FLUX_GDAL(GDALGetRasterOffset)(band, nullptr);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double stored = values[i] - (is_signed_byte && values[i] > 127. ? 256. : 0.);
    const double value = std::fma(scale, stored, offset);
    const bool is_valid = mask[i] != 0 && (has_mark == 0 || stored != mark) &&
                          (alpha.empty() || alpha[i] > 0.) && std::isfinite(value);
    values[i] = is_valid ? value : std::nan("");
  }
  return values;
}

Raster raster_of(GDALDatasetH file)
{
  // The position of the corner (i, j) is (t0 + i t1 + j t2, t3 + i t4 + j t5).
  std::array<double, 6> t = {};
  if (ACTIVE_FLUX_GDAL(GDALGetGeoTransform)(file, t.data()) != CE_None)
    throw InputError("it does not say where its cells lie, since it has no georeference");
  if (t[2] != 0. || t[4] != 0.)
    throw InputError("its cells are rotated against the axes; gdalwarp turns them back");
  const int nx = ACTIVE_FLUX_GDAL(GDALGetRasterXSize)(file);
  const int ny = ACTIVE_FLUX_GDAL(GDALGetRasterYSize)(file);
  require_room(static_cast<double>(nx) * ny);
  Raster raster = {{raster_axis(t[0], t[1], nx), raster_axis(t[3], t[5], ny)}, {}};
  if (const char *system = ACTIVE_FLUX_GDAL(GDALGetProjectionRef)(file); system != nullptr)
    raster.system = reference_system(system);

  const auto is_alpha = [](GDALRasterBandH band) {
    return ACTIVE_FLUX_GDAL(GDALGetRasterColorInterpretation)(band) == GCI_AlphaBand;
  };
  std::vector<GDALRasterBandH> bands;
  std::vector<double> alpha;
  for (int number = 1; number <= ACTIVE_FLUX_GDAL(GDALGetRasterCount)(file); ++number)
    if (is_alpha(bands.emplace_back(ACTIVE_FLUX_GDAL(GDALGetRasterBand)(file, number))))
      alpha = pixels_of<double>(bands.back(), GDT_Float64);
  if (bands.empty())
    throw InputError("it holds no raster");
  const std::vector<double> opaque;
  for (GDALRasterBandH band : bands) {
    std::vector<double> values = values_of(band, is_alpha(band) ? opaque : alpha);
    orient(values, nx, t[1], t[5]);
    raster.bands.push_back(
        {std::make_shared<const std::vector<double>>(std::move(values)), is_alpha(band)});
  }
  return raster;
}
} // namespace

Raster read_geotiff(const std::filesystem::path &path)
{
  const QuietGdal quiet;
  const std::shared_ptr<void> file(open_geotiff(path), ACTIVE_FLUX_GDAL(GDALClose));
  return raster_of(file.get());
}
} // namespace ActiveFlux::internal
#else
namespace ActiveFlux::internal
{
Raster read_geotiff(const std::filesystem::path & /*path*/)
{
  throw MissingPart(
      "gdal",
      "a GeoTIFF file needs GDAL, and this program was built without it. scripts/run installs it; "
      "otherwise install it, on Debian as libgdal-dev, and then run CMake and build again");
}
} // namespace ActiveFlux::internal
#endif
