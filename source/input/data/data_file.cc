#include <active_flux/base/exceptions.h>
#include <active_flux/base/noise.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/data/raster.h>
#include <active_flux/input/text.h>

#include <algorithm>
#include <fstream>

namespace ActiveFlux::internal
{
namespace
{
/// Whether a file starts with one of some marks of four bytes.
bool has_mark(const std::filesystem::path &path, const std::initializer_list<const char *> marks)
{
  std::string start(4, ' ');
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path, std::ios::binary).read(start.data(), 4);
  return std::any_of(marks.begin(), marks.end(),
                     [&](const char *mark) { return start == std::string_view(mark, 4); });
}
} // namespace

bool is_tiff(const std::filesystem::path &path)
{
  return has_mark(path, {"II*\0", "MM\0*", "II+\0", "MM\0+"});
}

std::shared_ptr<const DataSet> read_data_file(const std::filesystem::path &path,
                                              const DataOptions &options)
{
  const bool is_geotiff = is_tiff(path);
  const bool is_netcdf = has_mark(path, {"CDF\1", "CDF\2", "CDF\5", "\x89HDF"});
  std::string content = is_geotiff ? "" : is_netcdf ? read_bytes(path) : read_text_file(path);
  try {
    if (!is_geotiff && !is_netcdf && !is_ascii_grid(content))
      return read_columns(path, content, options);
    if (!options.columns.empty() || !options.missing_values.empty())
      throw InputError("Data/Columns and Data/Missing values are only for columns of text");
    if (is_netcdf)
      return read_netcdf(path, std::move(content), options);
    Raster raster = is_geotiff ? read_geotiff(path) : read_ascii_grid(content);
    if (!is_geotiff)
      raster.system = reference_system_beside(path);
    return raster_data(path, std::move(raster));
  } catch (const MissingPart &error) {
    throw MissingPart(error.part, text("in ", path.string(), ": ", error.what()));
  } catch (const InputError &error) {
    throw InputError(text("in ", path.string(), ": ", error.what()));
  }
}

std::size_t choose_column(const std::vector<ColumnLabel> &labels, const std::string &set,
                          const std::string &wanted)
{
  std::vector<std::size_t> by_name, by_other_name, by_number;
  std::string choices;
  constexpr std::size_t most_listed = 20;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const auto &[names, number, is_auxiliary] = labels[i];
    const std::string &name = names[0];
    if (wanted == name && !name.empty())
      by_name.push_back(i);
    else if (wanted.empty() ? !is_auxiliary : std::count(names.begin(), names.end(), wanted) > 0)
      by_other_name.push_back(i);
    if (wanted == std::to_string(number))
      by_number.push_back(i);
    if (i < most_listed)
      choices += text(i > 0 ? ", " : "", name.empty() ? "" : text(set, '_', name, " or "), set, '_',
                      number);
  }
  if (by_name.empty() && by_number.empty())
    by_name = by_other_name;
  if (const auto &found = by_name.empty() ? by_number : by_name; found.size() == 1)
    return found[0];
  throw InputError(text(
      set, wanted.empty() ? "" : "_", wanted,
      by_name.empty() ? " names none of its values"
                      : text(" is ambiguous, since it fits ", by_name.size(), " sets of values"),
      "; choose from ", choices, labels.size() > most_listed ? ", ..." : ""));
}

std::uint64_t with_numbers(std::uint64_t checksum, const std::vector<double> &numbers)
{
  for (const double x : numbers)
    checksum = mixed(checksum, {std::isnan(x) ? HUGE_VAL : x});
  return checksum;
}

std::uint64_t with_axes(std::uint64_t checksum, const std::vector<DataAxis> &axes)
{
  for (const DataAxis &axis : axes)
    checksum = with_numbers(with_numbers(checksum, axis.nodes), {axis.lower, axis.upper});
  return checksum;
}
} // namespace ActiveFlux::internal
