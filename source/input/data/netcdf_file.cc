#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/netcdf_file.h>
#include <active_flux/input/data/raster.h>

#include <boost/algorithm/string.hpp>
#include <netcdf.h>
#include <netcdf_mem.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace ActiveFlux::internal
{
namespace
{
// The library reports a read beyond the end of the bytes as an attempt to add more of them.
void check_netcdf(const int status)
{
  if (status != NC_NOERR)
    throw InputError(status == EPERM
                         ? "it is truncated"
                         : text("the NetCDF library cannot read it: ", nc_strerror(status)));
}

struct NumberType
{
  int bits;    ///< Of a signed integer, or zero.
  double fill; ///< What stands where nothing was written. Bytes have no such value.
};

const std::map<int, NumberType> number_types = {
    {NC_BYTE, {8, NAN}},
    {NC_SHORT, {16, NC_FILL_SHORT}},
    {NC_INT, {32, NC_FILL_INT}},
    {NC_INT64, {64, static_cast<double>(NC_FILL_INT64)}},
    {NC_UBYTE, {0, NAN}},
    {NC_USHORT, {0, NC_FILL_USHORT}},
    {NC_UINT, {0, NC_FILL_UINT}},
    {NC_UINT64, {0, static_cast<double>(NC_FILL_UINT64)}},
    {NC_FLOAT, {0, NC_FILL_FLOAT}},
    {NC_DOUBLE, {0, NC_FILL_DOUBLE}}};

/// How the stored numbers of a variable become values, by the CF conventions.
class Packing
{
public:
  Packing(const NetcdfVariable &variable, const bool heeds_valid_range)
      : is_float(variable.type == NC_FLOAT)
  {
    const auto number = [&](const char *attribute, const double otherwise) {
      const std::vector<double> numbers = variable.numbers_of(attribute);
      return numbers.empty() ? otherwise : numbers[0];
    };
    scale = number("scale_factor", 1.);
    offset = number("add_offset", 0.);
    const std::vector<double> range = variable.numbers_of("valid_range");
    const double low = range.size() == 2 ? range[0] : number("valid_min", -HUGE_VAL);
    const double high = range.size() == 2 ? range[1] : number("valid_max", HUGE_VAL);

    const auto [bits, fill] = number_types.at(variable.type);
    if (const std::string flag = variable.text_of("_Unsigned");
        bits > 0 &&
        (flag.empty() ? bits == 8 && low >= 0. && high == 255. : boost::iequals(flag, "true")))
      period = std::ldexp(1., bits);
    marks = variable.numbers_of("missing_value");
    marks.push_back(number("_FillValue", period > 0. ? NAN : fill));
    for (double &mark : marks)
      mark = as_stored(mark);
    if (!heeds_valid_range)
      return;

    // Some files give the range of packed integers in floating point, and mean the values.
    nc_type type = NC_NAT;
    for (const char *attribute : {"valid_min", "valid_max", "valid_range"})
      nc_inq_atttype(variable.group, variable.id, attribute, &type);
    const bool is_unpacked = !is_float && variable.type != NC_DOUBLE && scale != 0. &&
                             (scale != 1. || offset != 0.) &&
                             (type == NC_FLOAT || type == NC_DOUBLE);
    const auto stored = [&](const double x) {
      return is_unpacked ? std::round((x - offset) / scale) : as_stored(x);
    };
    lowest = stored(is_unpacked && scale < 0. ? high : low);
    highest = stored(is_unpacked && scale < 0. ? low : high);
  }

  double value(double x) const
  {
    x += x < 0. ? period : 0.;
    const double value = std::fma(scale, x, offset);
    return x >= lowest && x <= highest && std::count(marks.begin(), marks.end(), x) == 0 &&
                   std::isfinite(value)
               ? value
               : NAN;
  }

private:
  /// An attribute may have another type than its variable.
  double as_stored(const double x) const
  {
    return is_float ? static_cast<float>(x) : x < 0. ? x + period : x;
  }

  bool is_float;
  double scale, offset;
  double period = 0.; ///< What a negative number lacks, if the integers are meant to be unsigned.
  double lowest = -HUGE_VAL, highest = HUGE_VAL;
  std::vector<double> marks; ///< Of missing values.
};
} // namespace

std::string NetcdfVariable::text_of(const char *attribute) const
{
  nc_type kind = NC_NAT;
  std::size_t length = 0;
  nc_inq_att(group, id, attribute, &kind, &length);
  std::string result;
  if (kind == NC_CHAR) {
    result.resize(length);
    check_netcdf(nc_get_att_text(group, id, attribute, result.data()));
  } else if (char *string = nullptr; kind == NC_STRING && length == 1) {
    check_netcdf(nc_get_att_string(group, id, attribute, &string));
    result = string == nullptr ? "" : string;
    nc_free_string(1, &string);
  }
  return boost::trim_copy(result.substr(0, result.find('\0')));
}

std::string NetcdfVariable::text_of_mapping(const char *attribute) const
{
  // The name may be followed by a colon and the coordinates that it is for.
  const std::string names = text_of("grid_mapping");
  NetcdfVariable mapping = {group, 0, NC_NAT, names.substr(0, names.find(':')), {}};
  return nc_inq_varid(group, mapping.name.c_str(), &mapping.id) == NC_NOERR
             ? mapping.text_of(attribute)
             : "";
}

std::vector<double> NetcdfVariable::numbers_of(const char *attribute) const
{
  nc_type kind = NC_NAT;
  std::size_t length = 0;
  nc_inq_att(group, id, attribute, &kind, &length);
  if (number_types.count(kind) > 0) {
    std::vector<double> numbers(length);
    check_netcdf(nc_get_att_double(group, id, attribute, numbers.data()));
    return numbers;
  }
  const std::string written = text_of(attribute);
  if (DataField(written).kind == DataField::other)
    throw InputError(text("the ", attribute, " of '", name, "' is ", quoted_field(written),
                          ", which is not a number"));
  return DataField(written).kind == DataField::number ? std::vector{DataField(written).value}
                                                      : std::vector<double>();
}

std::vector<double> NetcdfVariable::read(const std::vector<std::size_t> &start,
                                         const std::vector<std::size_t> &count,
                                         const bool heeds_valid_range) const
{
  double size = 1.;
  for (const std::size_t n : count)
    size *= static_cast<double>(n);
  require_room(size);
  std::vector<double> values(static_cast<std::size_t>(size));
  check_netcdf(nc_get_vara_double(group, id, start.data(), count.data(), values.data()));
  const Packing packing(*this, heeds_valid_range);
  for (double &x : values)
    x = packing.value(x);
  return values;
}

double NetcdfVariable::precision() const
{
  return type == NC_FLOAT ? std::numeric_limits<float>::epsilon()
                          : std::numeric_limits<double>::epsilon();
}

// The library reads the header of a classic file in blocks, which may reach beyond its end, so the
// bytes are padded. If values depend on the padding, the file is truncated.
NetcdfFile::NetcdfFile(std::string content) : bytes(std::move(content))
{
  const std::size_t size = bytes.size();
  const bool is_classic = bytes[0] == 'C';
  if (is_classic)
    bytes.append(1 << 16, '\0');
  check_netcdf(nc_open_mem("data", NC_NOWRITE, bytes.size(), bytes.data(), &id));
  try {
    list_variables(id);
    if (is_classic) {
      const std::uint64_t before = with_numbers(0, last_values());
      std::fill(bytes.begin() + size, bytes.end(), '\x41');
      if (with_numbers(0, last_values()) != before)
        throw InputError("it is truncated");
    }
  } catch (...) {
    nc_close(id);
    throw;
  }
}

NetcdfFile::~NetcdfFile()
{
  nc_close(id);
}

void NetcdfFile::list_variables(const int group)
{
  const auto ids_from = [&](const auto &inquire) {
    int n = 0;
    check_netcdf(inquire(group, &n, nullptr));
    std::vector<int> ids(n);
    check_netcdf(inquire(group, &n, ids.data()));
    return ids;
  };
  std::array<char, NC_MAX_NAME + 1> name = {};
  for (const int number : ids_from(nc_inq_varids)) {
    nc_type type = NC_NAT;
    int n = 0;
    check_netcdf(nc_inq_var(group, number, name.data(), &type, &n, nullptr, nullptr));
    NetcdfVariable variable = {group, number, type, name.data(), {}};
    std::vector<int> dimensions(n);
    check_netcdf(nc_inq_vardimid(group, number, dimensions.data()));
    bool has_numbers = n > 0 && number_types.count(type) > 0;
    for (const int dimension : dimensions) {
      std::size_t length = 0;
      check_netcdf(nc_inq_dim(group, dimension, name.data(), &length));
      variable.dimensions.push_back({dimension, name.data(), length});
      has_numbers = has_numbers && length > 0;
    }
    if (has_numbers)
      variables.push_back(std::move(variable));
  }
  for (const int child : ids_from(nc_inq_grps))
    list_variables(child);
}

std::vector<double> NetcdfFile::last_values() const
{
  std::vector<double> values;
  for (const NetcdfVariable &variable : variables) {
    std::vector<std::size_t> last;
    last.reserve(variable.dimensions.size());
    for (const NetcdfVariable::Dimension &dimension : variable.dimensions)
      last.push_back(dimension.length - 1);
    check_netcdf(nc_get_var1_double(id, variable.id, last.data(), &values.emplace_back()));
  }
  return values;
}
} // namespace ActiveFlux::internal
