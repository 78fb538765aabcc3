#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/gdal.h>

#ifdef ACTIVE_FLUX_GDAL_LIBRARY
#include <active_flux/input/text.h>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/scope_exit.hpp>
#include <dlfcn.h>
#include <gdal.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <fstream>

namespace ActiveFlux::internal
{
namespace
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
    throw InputError(text("a raster needs GDAL, which cannot be loaded (", dlerror(),
                          "); install it, on Debian as libgdal-dev"));
  return symbol;
}

#define ACTIVE_FLUX_GDAL(name) reinterpret_cast<decltype(&(name))>(gdal_symbol(#name))

[[noreturn]] void refuse_with_gdal_error()
{
  throw InputError(text("GDAL cannot read it: ", ACTIVE_FLUX_GDAL(CPLGetLastErrorMsg)()));
}

/// An open file, or a variable in one. GDAL prints nothing while it exists.
class Raster
{
public:
  /// Only these drivers are tried, since others may follow references to anywhere.
  explicit Raster(const std::string &name, const unsigned int kind = GDAL_OF_RASTER)
  {
    ACTIVE_FLUX_GDAL(GDALAllRegister)();
    ACTIVE_FLUX_GDAL(CPLPushErrorHandler)(ACTIVE_FLUX_GDAL(CPLQuietErrorHandler));
    ACTIVE_FLUX_GDAL(CPLErrorReset)();
    const std::array<const char *, 4> drivers = {"GTiff", "netCDF", "AAIGrid", nullptr};
    const std::array<const char *, 3> options = {"@DATATYPE=Float64",
                                                 "@IGNORE_XY_AXIS_NAME_CHECKS=YES", nullptr};
    handle = ACTIVE_FLUX_GDAL(GDALOpenEx)(name.c_str(), kind | GDAL_OF_VERBOSE_ERROR,
                                          drivers.data(), options.data(), nullptr);
    if (handle == nullptr) {
      ACTIVE_FLUX_GDAL(CPLPopErrorHandler)();
      refuse_with_gdal_error();
    }
  }

  Raster(const Raster &) = delete;
  Raster &operator=(const Raster &) = delete;

  ~Raster()
  {
    close(handle);
    end_silence();
  }

  /// The names by which the variables of a file with several are opened.
  std::vector<std::string> variables() const
  {
    std::vector<std::string> names;
    if (n_bands() == 0)
      for (const char *const *entry = ACTIVE_FLUX_GDAL(GDALGetMetadata)(handle, "SUBDATASETS");
           entry != nullptr && *entry != nullptr; ++entry)
        if (const std::string line = *entry; line.find("_NAME=") + 5 == line.find('='))
          names.push_back(line.substr(line.find('=') + 1));
    return names;
  }

  /// Whether y is the last dimension of a NetCDF variable, which GDAL takes for x all the same.
  /// The file must have been opened as a multidimensional one.
  bool is_transposed(const std::string &variable) const
  {
    bool result = false;
    GDALGroupH group = ACTIVE_FLUX_GDAL(GDALDatasetGetRootGroup)(handle);
    if (GDALMDArrayH array =
            ACTIVE_FLUX_GDAL(GDALGroupResolveMDArray)(group, variable.c_str(), "/", nullptr)) {
      std::size_t n = 0;
      GDALDimensionH *dimensions = ACTIVE_FLUX_GDAL(GDALMDArrayGetDimensions)(array, &n);
      const char *type = ACTIVE_FLUX_GDAL(GDALDimensionGetType)(dimensions[n - 1]);
      const char *name = ACTIVE_FLUX_GDAL(GDALDimensionGetName)(dimensions[n - 1]);
      for (const char *y : {"HORIZONTAL_Y", "y", "lat", "latitude", "northing"})
        result = result || boost::iequals(type, y) || boost::iequals(name, y);
      ACTIVE_FLUX_GDAL(GDALReleaseDimensions)(dimensions, n);
      ACTIVE_FLUX_GDAL(GDALMDArrayRelease)(array);
    }
    ACTIVE_FLUX_GDAL(GDALGroupRelease)(group);
    return result;
  }

  /// `file` is the one that this is, or is a variable of.
  std::vector<RasterBand> bands(const std::string &file) const
  {
    if (n_bands() == 0)
      throw InputError("it holds no raster");
    // The position of the corner (i, j) is (t0 + i t1 + j t2, t3 + i t4 + j t5).
    std::array<double, 6> t = {};
    if (ACTIVE_FLUX_GDAL(GDALGetGeoTransform)(handle, t.data()) != CE_None)
      throw InputError("it does not say where its cells lie. GDAL needs a georeference, which in "
                       "NetCDF is evenly spaced coordinates in variables of their own");
    if (t[2] != 0. || t[4] != 0.)
      throw InputError("its cells are rotated against the axes; gdalwarp turns them back");
    const std::vector<DataAxis> axes = {
        axis(t[0], t[1], ACTIVE_FLUX_GDAL(GDALGetRasterXSize)(handle)),
        axis(t[3], t[5], ACTIVE_FLUX_GDAL(GDALGetRasterYSize)(handle))};
    std::vector<RasterBand> result;
    for (int number = 1; number <= n_bands(); ++number) {
      GDALRasterBandH band = ACTIVE_FLUX_GDAL(GDALGetRasterBand)(handle, number);
      const auto nx = static_cast<int>(axes[0].nodes.size());
      std::vector<double> values = values_of(band, nx, static_cast<int>(axes[1].nodes.size()));
      // Reversing everything and then each row turns the order of the rows alone.
      if (t[5] < 0.)
        std::reverse(values.begin(), values.end());
      if ((t[1] < 0.) != (t[5] < 0.))
        for (auto row = values.begin(); row != values.end(); row += nx)
          std::reverse(row, row + nx);
      const char *name = ACTIVE_FLUX_GDAL(GDALGetMetadataItem)(band, "NETCDF_VARNAME", nullptr);
      if (name != nullptr && number == 1 &&
          ACTIVE_FLUX_GDAL(GDALGetDriverShortName)(
              ACTIVE_FLUX_GDAL(GDALGetDatasetDriver)(handle)) == std::string("netCDF") &&
          Raster(file, GDAL_OF_MULTIDIM_RASTER).is_transposed(name))
        throw InputError(text("GDAL needs the last two dimensions of '", name, "' as (y, x)"));
      result.push_back({name == nullptr ? "" : name + (n_bands() > 1 ? text('_', number) : ""),
                        axes, std::make_shared<const std::vector<double>>(std::move(values))});
    }
    return result;
  }

private:
  int n_bands() const { return ACTIVE_FLUX_GDAL(GDALGetRasterCount)(handle); }

  static DataAxis axis(const double corner, const double step, const int n)
  {
    const double lower = std::min(corner, corner + n * step);
    std::vector<double> centres(n);
    for (int i = 0; i < n; ++i)
      centres[i] = lower + (i + 0.5) * std::abs(step);
    const double upper = std::max(corner, corner + n * step);
    if (!(std::isfinite(upper - lower) && lower < upper) ||
        std::adjacent_find(centres.begin(), centres.end()) != centres.end())
      throw InputError(text("its cells have the size ", step, " at the position ", corner));
    return {std::move(centres), lower, upper, true};
  }

  static std::vector<double> values_of(GDALRasterBandH band, const int nx, const int ny)
  {
    const auto read = [&](GDALRasterBandH source, void *target, const GDALDataType type) {
      if (ACTIVE_FLUX_GDAL(GDALRasterIO)(source, GF_Read, 0, 0, nx, ny, target, nx, ny, type, 0,
                                         0) != CE_None)
        refuse_with_gdal_error();
    };
    std::vector<double> values(static_cast<std::size_t>(nx) * ny);
    std::vector<unsigned char> is_valid(values.size());
    read(band, values.data(), GDT_Float64);
    read(ACTIVE_FLUX_GDAL(GDALGetMaskBand)(band), is_valid.data(), GDT_Byte);
    const double scale = ACTIVE_FLUX_GDAL(GDALGetRasterScale)(band, nullptr);
    const double offset = ACTIVE_FLUX_GDAL(GDALGetRasterOffset)(band, nullptr);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double value = scale * values[i] + offset;
      values[i] = is_valid[i] != 0 && std::isfinite(value) ? value : std::nan("");
    }
    return values;
  }

  decltype(&GDALClose) close = ACTIVE_FLUX_GDAL(GDALClose);
  decltype(&CPLPopErrorHandler) end_silence = ACTIVE_FLUX_GDAL(CPLPopErrorHandler);
  GDALDatasetH handle;
};

std::vector<RasterBand> all_bands(const std::string &name)
{
  const Raster file(name);
  const std::vector<std::string> variables = file.variables();
  if (variables.empty())
    return file.bands(name);
  std::vector<RasterBand> bands;
  for (const std::string &variable : variables)
    try {
      for (RasterBand &band : Raster(variable).bands(name))
        bands.push_back(std::move(band));
    } catch (const InputError &error) {
      bands.push_back({variable.substr(variable.rfind(':') + 1), {}, nullptr, error.what()});
    }
  return bands;
}

bool have_same_values(const RasterBand &a, const RasterBand &b)
{
  const auto are_same = [](double x, double y) {
    return x == y || (std::isnan(x) && std::isnan(y));
  };
  return a.values && b.values ? std::equal(a.values->begin(), a.values->end(), b.values->begin(),
                                           b.values->end(), are_same)
                              : a.values == b.values;
}
} // namespace

std::vector<RasterBand> bands_of_file(const std::filesystem::path &path)
{
  std::vector<RasterBand> bands = all_bands(path.string());
  // What a classic NetCDF file lacks at its end is read as zeros. Other bytes there reveal that.
  if (std::ifstream(path).get() == 'C') {
    const auto padded = bands_of_bytes(read_bytes(path) + std::string(1 << 16, '\x41'));
    if (!std::equal(bands.begin(), bands.end(), padded.begin(), padded.end(), have_same_values))
      throw InputError("it is truncated");
  }
  return bands;
}

std::vector<RasterBand> bands_of_bytes(const std::string &content)
{
  const char *const name = "/vsimem/raster";
  const auto unlink = ACTIVE_FLUX_GDAL(VSIUnlink);
  auto *const bytes = reinterpret_cast<GByte *>(const_cast<char *>(content.data()));
  VSILFILE *const file = ACTIVE_FLUX_GDAL(VSIFileFromMemBuffer)(name, bytes, content.size(), FALSE);
  ACTIVE_FLUX_GDAL(VSIFCloseL)(file);
  BOOST_SCOPE_EXIT_ALL(&)
  {
    unlink(name);
  };
  return all_bands(name);
}
#undef ACTIVE_FLUX_GDAL
} // namespace ActiveFlux::internal
#else
namespace ActiveFlux::internal
{
std::vector<RasterBand> bands_of_file(const std::filesystem::path & /*path*/)
{
  throw MissingPart(
      "gdal",
      "a raster needs GDAL, and this program was built without it. scripts/run installs it; "
      "otherwise install it, on Debian as libgdal-dev, and then run CMake and build again");
}

std::vector<RasterBand> bands_of_bytes(const std::string & /*content*/)
{
  return bands_of_file({});
}
} // namespace ActiveFlux::internal
#endif
