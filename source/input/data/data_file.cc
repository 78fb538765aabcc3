#include <active_flux/base/exceptions.h>
#include <active_flux/base/noise.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/raster.h>
#include <active_flux/input/text.h>

#include <boost/algorithm/string/predicate.hpp>

#include <fstream>

namespace ActiveFlux::internal
{
namespace
{
/// Whether a file starts as TIFF, NetCDF or HDF5 do.
bool is_binary_raster(const std::filesystem::path &path)
{
  using namespace std::string_view_literals;
  std::string start(4, ' ');
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path, std::ios::binary).read(start.data(), 4);
  const std::array marks = {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv,
                            "CDF\1"sv, "CDF\2"sv, "CDF\5"sv, "\x89HDF"sv};
  return std::count(marks.begin(), marks.end(), start) > 0;
}
} // namespace

std::shared_ptr<const DataSet> read_data_file(const std::filesystem::path &path)
{
  const bool is_binary = is_binary_raster(path);
  const std::string content = is_binary ? "" : read_text_file(path);
  try {
    if (is_binary)
      return read_raster(path);
    return is_ascii_raster(content) ? read_ascii_raster(path, content)
                                    : read_columns(path, content);
  } catch (const MissingPart &error) {
    throw MissingPart(error.part, text("in ", path.string(), ": ", error.what()));
  } catch (const InputError &error) {
    throw InputError(text("in ", path.string(), ": ", error.what()));
  }
}

std::size_t choose_column(const std::vector<ColumnLabel> &labels, const std::string &set,
                          const std::string &wanted)
{
  std::vector<std::size_t> by_name, by_number;
  std::string choices;
  constexpr std::size_t most_listed = 20;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const auto &[name, number] = labels[i];
    if (wanted.empty() || wanted == name)
      by_name.push_back(i);
    if (wanted == std::to_string(number))
      by_number.push_back(i);
    if (i < most_listed)
      choices += text(i > 0 ? ", " : "", name.empty() ? "" : text(set, '_', name, " or "), set, '_',
                      number);
  }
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
} // namespace ActiveFlux::internal
