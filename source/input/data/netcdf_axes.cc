#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/column_names.h>
#include <active_flux/input/data/netcdf_axes.h>
#include <active_flux/input/data/raster.h>

#include <boost/algorithm/string.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace ActiveFlux::internal
{
namespace
{
/// The variable with the name of a dimension, or else the only one along it that `variable` lists
/// among its `coordinates`.
const NetcdfVariable *coordinates_along(const NetcdfVariable::Dimension &dimension,
                                        const NetcdfVariable &variable, const NetcdfFile &file)
{
  std::vector<const NetcdfVariable *> listed;
  for (const NetcdfVariable &other : file.variables)
    if (other.dimensions.size() == 1 && other.dimensions[0].id == dimension.id) {
      if (other.name == dimension.name)
        return &other;
      if (refers_to(variable, "coordinates", other))
        listed.push_back(&other);
    }
  return listed.size() == 1 ? listed[0] : nullptr;
}

/// Attributes count before names.
std::optional<NetcdfAxis::Role> stated_role(const NetcdfVariable &coordinates)
{
  if (boost::icontains(coordinates.text_of("units"), " since "))
    return NetcdfAxis::time;
  if (!coordinates.text_of("cf_role").empty())
    return NetcdfAxis::other;
  for (const std::string &word : {coordinates.text_of("axis"), coordinates.text_of("standard_name"),
                                  coordinates.text_of("units"), coordinates.name}) {
    if (is_one_of(word, {"x", "lon", "longitude", "easting", "projection_x_coordinate",
                         "grid_longitude", "degrees_east", "degree_east", "degrees_e", "degree_e"}))
      return NetcdfAxis::x;
    if (is_one_of(word,
                  {"y", "lat", "latitude", "northing", "projection_y_coordinate", "grid_latitude",
                   "degrees_north", "degree_north", "degrees_n", "degree_n"}))
      return NetcdfAxis::y;
    if (is_one_of(word,
                  {"z", "depth", "height", "altitude", "level", "lev", "station", "stations"}))
      return NetcdfAxis::other;
    if (is_one_of(word, {"t", "time"}))
      return NetcdfAxis::time;
  }
  return std::nullopt;
}

double seconds_in(const std::string &unit)
{
  return is_one_of(unit, {"nanoseconds"})                             ? 1e-9
         : is_one_of(unit, {"microseconds"})                          ? 1e-6
         : is_one_of(unit, {"milliseconds", "ms"})                    ? 1e-3
         : is_one_of(unit, {"seconds", "second", "secs", "sec", "s"}) ? 1.
         : is_one_of(unit, {"minutes", "minute", "mins", "min"})      ? 60.
         : is_one_of(unit, {"hours", "hour", "hrs", "hr", "h"})       ? 3600.
         : is_one_of(unit, {"days", "day", "d"})                      ? 86400.
                                                                      : 0.;
}

/// CF allows forms such as `1-1-1 0`, which ISO 8601 writes as `0001-1-1T0`.
std::optional<Date> reference_date(std::string written)
{
  if (const std::size_t digits = written.find('-'); digits < 4)
    written.insert(0, 4 - digits, '0');
  if (const std::size_t gap = written.find(' '); written.find(':') == std::string::npos &&
                                                 gap != std::string::npos &&
                                                 boost::is_digit()(written[gap + 1]))
    written[gap] = 'T';
  const std::optional<Date> date = Date::scan(written);
  return date && date->order == Date::certain && date->exists() ? date : std::nullopt;
}

/// Turns values with units such as `hours since 2021-05-03` into seconds from t = 0.
void convert_times(std::vector<double> &values, const NetcdfVariable &variable, Calendar &calendar,
                   const std::string &file)
{
  const std::string units = variable.text_of("units"), kind = variable.text_of("calendar");
  const auto since = boost::ifind_first(units, " since ");
  if (!since)
    return;
  const double unit = seconds_in(boost::trim_copy(std::string(units.begin(), since.begin())));
  std::optional<Date> origin =
      reference_date(boost::trim_copy(std::string(since.end(), units.end())));
  if (unit == 0. || !origin)
    throw InputError(text("'", variable.name, "' has the units '", units,
                          "'; expected seconds, minutes, hours or days since a date such as "
                          "2021-05-03 23:30"));
  const bool is_standard = is_one_of(kind, {"", "standard", "gregorian"});
  if (!is_standard && !is_one_of(kind, {"proleptic_gregorian"}) && calendar.has_start())
    throw InputError(text("'", variable.name, "' has the calendar '", kind,
                          "', in which Data/Start date has no place; without that, t = 0 is the "
                          "file's first time"));
  // The standard calendar is the Julian one before 15 October 1582.
  if (is_standard &&
      std::tie(origin->year, origin->month, origin->day) < std::tuple(1582, 10, 15)) {
    const int year = origin->year - (origin->month < 3 ? 1 : 0);
    origin->seconds += 86400. * (year / 100 - year / 400 - 2); // NOLINT(bugprone-integer-division)
  }
  std::vector<Date> dates(values.size(), *origin);
  for (std::size_t i = 0; i < values.size(); ++i)
    dates[i].seconds += unit * values[i];
  values = calendar.times_of(dates, file);
}

/// Coordinates that are evenly spaced but for their rounding errors are placed as in a raster,
/// whose rows start in the north. The same cells then have the same bits in either format.
DataAxis axis_of_centres(std::vector<double> centres, const double precision,
                         const bool starts_high)
{
  const auto n = static_cast<int>(centres.size());
  const double low = centres.front(), high = centres.back(),
               step = (high - low) / std::max(1, n - 1);
  const double noise = 1e-9 * step + precision * std::max(-low, high);
  for (int i = 0; i < n; ++i)
    if (n == 1 || std::abs(low + i * step - centres[i]) > std::min(noise, 0.1 * step))
      return DataAxis::of_cells(std::move(centres));
  return starts_high ? raster_axis(high + step / 2., -step, n)
                     : raster_axis(low - step / 2., step, n);
}
} // namespace

ReferenceSystem reference_system(const NetcdfVariable &variable, const NetcdfAxis &x)
{
  for (const std::string &definition :
       {variable.text_of_mapping("crs_wkt"), variable.text_of_mapping("spatial_ref"),
        variable.text_of("esri_pe_string")})
    if (!definition.empty())
      return reference_system(definition);

  const std::string units = x.coordinates->text_of("units");
  const bool is_named_longitude = is_one_of(x.name, {"lon", "longitude"}) ||
                                  is_one_of(x.coordinates->text_of("standard_name"), {"longitude"});
  const bool is_in_degrees = units.empty() ? is_named_longitude : boost::istarts_with(units, "deg");
  if (const std::string code = variable.text_of_mapping("epsg_code"); !code.empty())
    return {code, is_in_degrees};
  // The coordinates of a rotated grid are in plain degrees.
  return {is_in_degrees && (is_named_longitude || boost::icontains(units, "_e")) ? "EPSG:4326" : "",
          is_in_degrees};
}

bool refers_to(const NetcdfVariable &variable, const char *attribute, const NetcdfVariable &other)
{
  return boost::contains(' ' + variable.text_of(attribute) + ' ', ' ' + other.name + ' ');
}

std::vector<NetcdfAxis> NetcdfAxis::of(const NetcdfVariable &variable, const NetcdfFile &file)
{
  std::vector<NetcdfAxis> axes;
  std::vector<std::size_t> unstated;
  for (std::size_t d = variable.dimensions.size(); d-- > 0;) {
    const NetcdfVariable::Dimension &dimension = variable.dimensions[d];
    const NetcdfVariable *coordinates = coordinates_along(dimension, variable, file);
    const std::optional<Role> role = coordinates != nullptr ? stated_role(*coordinates) : other;
    if (!role)
      unstated.push_back(axes.size());
    axes.push_back({d, dimension.name, dimension.length, coordinates, role.value_or(other)});
  }
  // Where the file does not tell, the last dimension is x, and the one before it y.
  auto next = unstated.begin();
  for (const Role role : {x, y})
    if (next != unstated.end() &&
        std::none_of(axes.begin(), axes.end(),
                     [&](const NetcdfAxis &axis) { return axis.role == role; }))
      axes[*next++].role = role;
  std::stable_sort(axes.begin(), axes.end(),
                   [](const NetcdfAxis &a, const NetcdfAxis &b) { return a.role < b.role; });
  return axes;
}

std::pair<DataAxis, bool> NetcdfAxis::read(Calendar &calendar, const std::string &file) const
{
  if (coordinates == nullptr)
    throw InputError(text("it does not say where its values lie: the dimension '", name,
                          "' needs a variable of the same name with its coordinates. A curvilinear "
                          "grid must be put on a rectangular one first"));
  std::vector<double> nodes = coordinates->read({0}, {length}, false);
  const bool is_reversed = nodes.back() < nodes.front();
  if (is_reversed)
    std::reverse(nodes.begin(), nodes.end());
  const auto require_order = [&] {
    if (!std::isfinite(nodes.back() - nodes.front()) ||
        !std::equal(nodes.begin(), nodes.end() - 1, nodes.begin() + 1, std::less()))
      throw InputError(text("the coordinates in '", coordinates->name,
                            "' must all increase or all decrease, and none may be missing"));
  };
  require_order();
  if (role != time)
    return {axis_of_centres(std::move(nodes), coordinates->precision(), is_reversed || role == y),
            is_reversed};
  convert_times(nodes, *coordinates, calendar, file);
  require_order();
  return {DataAxis::of_points(std::move(nodes)), is_reversed};
}
} // namespace ActiveFlux::internal
