#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/data/raster.h>
#include <active_flux/input/text.h>

#include <boost/algorithm/string.hpp>

#include <algorithm>
#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
class RasterData : public DataSet
{
public:
  RasterData(const std::filesystem::path &path, Raster raster)
      : origin(path.string()), raster(std::move(raster))
  {}

  std::shared_ptr<const DataFunction> function(const std::string &name, const std::string &column,
                                               const int n_arguments) const override
  try {
    if (n_arguments != 2)
      throw InputError(
          text("a raster takes 2 arguments, as in ", name, "(x, y), not ", n_arguments));
    std::vector<ColumnLabel> labels;
    for (const Raster::Band &band : raster.bands)
      labels.push_back({{""}, static_cast<int>(labels.size()) + 1, band.is_alpha});
    return std::make_shared<DataFunction>(
        name + (column.empty() ? "" : "_") + column, origin, raster.axes,
        raster.bands[choose_column(labels, name, column)].values, raster.system);
  } catch (const InputError &error) {
    throw InputError(text("in ", origin, ": ", error.what()), "Data/Files");
  }

  std::uint64_t checksum() const override
  {
    std::uint64_t sum = 0;
    for (const Raster::Band &band : raster.bands)
      sum = with_numbers(with_axes(sum, raster.axes), *band.values);
    return sum;
  }

private:
  std::string origin;
  Raster raster;
};
} // namespace

// Checkpoints hold a checksum of these positions and of the scaled values, so their rounding must
// stay as it is: products and sums are fused.
DataAxis raster_axis(const double corner, const double step, const int n)
{
  const double far_corner = std::fma(n, step, corner);
  const double lower = std::min(corner, far_corner), upper = std::max(corner, far_corner);
  std::vector<double> centres(n);
  for (int i = 0; i < n; ++i)
    centres[i] = std::fma(i + 0.5, std::abs(step), lower);
  if (!(std::isfinite(upper - lower) && lower < upper) ||
      std::adjacent_find(centres.begin(), centres.end()) != centres.end())
    throw InputError(text("its cells have the size ", step, " at the position ", corner));
  return {std::move(centres), lower, upper, true};
}

ReferenceSystem reference_system(const std::string &definition)
{
  // In WKT, a projected system contains the geographic one that it starts from.
  const std::string words = boost::to_upper_copy(boost::erase_all_copy(definition, " "));
  const auto has = [&](const char *keyword) { return boost::contains(words, keyword); };
  return {boost::trim_copy(definition),
          (has("GEOGCS[") || has("GEOGCRS[") || has("PROJECTIONGEOGRAPHIC")) && !has("PROJCS[") &&
              !has("PROJCRS[")};
}

ReferenceSystem reference_system_beside(const std::filesystem::path &path)
{
  for (const char *extension : {".prj", ".PRJ"}) {
    const auto file = std::filesystem::path(path).replace_extension(extension);
    if (std::error_code ignored; std::filesystem::is_regular_file(file, ignored))
      try {
        return reference_system(read_text_file(file));
      } catch (const InputError &) {
        break; // The values can be used without it.
      }
  }
  return {};
}

void require_room(const double n_values)
{
  if (constexpr double most = 1e9; n_values > most)
    throw InputError(text("a grid may have at most ", most, " values, but this one has ", n_values,
                          "; cut out the part that the run needs"));
}

void orient(std::vector<double> &values, const int nx, const double x_step, const double y_step)
{
  // Reversing everything and then each row turns the order of the rows alone.
  if (y_step < 0.)
    std::reverse(values.begin(), values.end());
  if ((x_step < 0.) != (y_step < 0.))
    for (auto row = values.begin(); row != values.end(); row += nx)
      std::reverse(row, row + nx);
}

std::shared_ptr<const DataSet> raster_data(const std::filesystem::path &path, Raster raster)
{
  return std::make_shared<RasterData>(path, std::move(raster));
}
} // namespace ActiveFlux::internal
