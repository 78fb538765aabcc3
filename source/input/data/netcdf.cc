#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/data/netcdf_axes.h>

#include <algorithm>
#include <map>

namespace ActiveFlux::internal
{
namespace
{
/// One function in a file: a variable, at one index of the dimensions that are no arguments.
struct Layer
{
  const NetcdfVariable *variable;
  std::vector<NetcdfAxis> arguments;
  std::size_t number; ///< From 0, with the last of these other dimensions fastest.
  std::string name;
  bool is_auxiliary;
};

/// The `n` axes that are the arguments of a variable; none if it takes another number.
std::vector<NetcdfAxis> arguments_among(std::vector<NetcdfAxis> axes, const std::size_t n)
{
  const auto drop_last = [&](const auto &is_spare) {
    for (std::size_t d = axes.size(); d-- > 0 && axes.size() > n;)
      if (is_spare(axes[d]))
        axes.erase(axes.begin() + d);
  };
  drop_last(
      [&](const NetcdfAxis &a) { return a.length == 1 && (n == 1 || a.role > NetcdfAxis::y); });
  drop_last([&](const NetcdfAxis &a) { return n == 2 && a.role == NetcdfAxis::time; });
  drop_last([](const NetcdfAxis &a) { return a.role == NetcdfAxis::other; });
  return axes.size() == n ? axes : std::vector<NetcdfAxis>();
}

/// A file by the CF conventions. A variable is read when a formula calls it.
class NetcdfData : public DataSet
{
public:
  NetcdfData(const std::filesystem::path &path, std::string content, const DataOptions &options)
      : origin(path.string()), file(std::move(content)), calendar(options.calendar)
  {}

  std::shared_ptr<const DataFunction> function(const std::string &name, const std::string &column,
                                               const int n_arguments) const override
  try {
    const std::string full_name = name + (column.empty() ? "" : "_") + column;
    auto &function = functions[{full_name, n_arguments}];
    if (function)
      return function;

    const std::vector<Layer> all = layers(n_arguments);
    if (all.empty())
      throw InputError(text("none of its variables takes ", n_arguments,
                            n_arguments == 1 ? " argument" : " arguments", list_of_variables()));
    std::vector<ColumnLabel> labels;
    labels.reserve(all.size());
    for (const Layer &layer : all)
      labels.push_back({{layer.name}, static_cast<int>(labels.size()) + 1, layer.is_auxiliary});
    const Layer &layer = all[choose_column(labels, name, column)];
    auto [axes, values] = read(layer);
    if (!is_map(layer))
      checksums_of_series[{layer.name, n_arguments}] = with_numbers(with_axes(0, axes), values);
    function = std::make_shared<DataFunction>(
        full_name, origin, std::move(axes),
        std::make_shared<const std::vector<double>>(std::move(values)),
        is_map(layer) ? reference_system(*layer.variable, layer.arguments[0]) : ReferenceSystem());
    return function;
  } catch (const InputError &error) {
    throw InputError(text("in ", origin, ": ", error.what()), "Data/Files");
  }

  /// Of all maps, and of the other functions that are in use. So it does not depend on the times of
  /// a file that only serves as maps.
  std::uint64_t checksum() const override
  {
    if (!checksum_of_maps) {
      std::uint64_t sum = 0;
      for (const Layer &layer : layers(2)) {
        sum = with_numbers(sum, {layer.name.begin(), layer.name.end()});
        try {
          if (is_map(layer)) {
            const auto [axes, values] = read(layer);
            sum = with_numbers(with_axes(sum, axes), values);
          }
        } catch (const InputError &) {
          continue; // No formula calls it.
        }
      }
      checksum_of_maps = sum;
    }
    std::uint64_t sum = *checksum_of_maps;
    for (const auto &entry : checksums_of_series)
      sum += entry.second;
    return sum;
  }

private:
  static bool is_map(const Layer &layer)
  {
    return layer.arguments.size() == 2 && layer.arguments[1].role != NetcdfAxis::time;
  }

  /// Whether a variable only describes others.
  bool is_auxiliary(const NetcdfVariable &variable) const
  {
    return std::any_of(file.variables.begin(), file.variables.end(), [&](const auto &other) {
      return refers_to(other, "coordinates", variable) || refers_to(other, "bounds", variable);
    });
  }

  std::vector<Layer> layers(const std::size_t n_arguments) const
  {
    std::vector<Layer> all;
    for (const NetcdfVariable &variable : file.variables) {
      const std::vector<NetcdfAxis> arguments =
          arguments_among(NetcdfAxis::of(variable, file), n_arguments);
      if (arguments.empty() || arguments[0].coordinates == &variable)
        continue;
      double n = 1.;
      for (std::size_t d = 0; d < variable.dimensions.size(); ++d)
        n *= is_argument(d, arguments) ? 1. : static_cast<double>(variable.dimensions[d].length);
      // A variable without coordinates is listed once, so that a call can say what it lacks.
      const auto is_placed = [](const NetcdfAxis &axis) { return axis.coordinates != nullptr; };
      if (!std::all_of(arguments.begin(), arguments.end(), is_placed))
        n = 1.;
      if (constexpr double most_layers = 1e6; n > most_layers)
        continue;
      const bool describes = is_auxiliary(variable);
      for (std::size_t i = 0; i < static_cast<std::size_t>(n); ++i)
        all.push_back({&variable, arguments, i,
                       variable.name + (n > 1. ? '_' + std::to_string(i + 1) : ""), describes});
    }
    // Beside a single variable, those that describe it get no numbers.
    std::vector<Layer> main;
    std::copy_if(all.begin(), all.end(), std::back_inserter(main),
                 [](const Layer &layer) { return !layer.is_auxiliary; });
    return !main.empty() && main.front().variable == main.back().variable ? main : all;
  }

  static bool is_argument(const std::size_t dimension, const std::vector<NetcdfAxis> &arguments)
  {
    return std::any_of(arguments.begin(), arguments.end(),
                       [&](const NetcdfAxis &axis) { return axis.index == dimension; });
  }

  std::string list_of_variables() const
  {
    std::string list;
    for (const NetcdfVariable &variable : file.variables)
      if (const auto axes = NetcdfAxis::of(variable, file); axes[0].coordinates != &variable) {
        list += (list.empty() ? "; it has " : ", ") + variable.name;
        for (const NetcdfAxis &axis : axes)
          list += (&axis == axes.data() ? "(" : ", ") + axis.name;
        list += ')';
      }
    return list;
  }

  /// The axes and the values, as DataFunction takes them.
  std::pair<std::vector<DataAxis>, std::vector<double>> read(const Layer &layer) const
  {
    const auto &dimensions = layer.variable->dimensions;
    std::vector<std::size_t> start(dimensions.size()), count(dimensions.size(), 1);
    std::vector<std::ptrdiff_t> stored_strides(dimensions.size());
    for (std::size_t d = dimensions.size(), rest = layer.number, stride = 1; d-- > 0;)
      if (is_argument(d, layer.arguments)) {
        stored_strides[d] = static_cast<std::ptrdiff_t>(stride);
        stride *= count[d] = dimensions[d].length;
      } else {
        start[d] = rest % dimensions[d].length;
        rest /= dimensions[d].length;
      }

    std::vector<DataAxis> axes;
    std::array<std::ptrdiff_t, DataFunction::max_arguments> lengths = {1, 1, 1}, strides = {};
    std::ptrdiff_t first = 0;
    for (const NetcdfAxis &argument : layer.arguments) {
      auto [axis, is_reversed] = argument.read(*calendar, origin);
      const std::ptrdiff_t stride = stored_strides[argument.index];
      lengths[axes.size()] = static_cast<std::ptrdiff_t>(argument.length);
      strides[axes.size()] = is_reversed ? -stride : stride;
      first += is_reversed ? stride * (lengths[axes.size()] - 1) : 0;
      axes.push_back(std::move(axis));
    }

    const std::vector<double> stored = layer.variable->read(start, count, true);
    std::vector<double> values;
    values.reserve(stored.size());
    for (std::ptrdiff_t k = 0; k < lengths[2]; ++k)
      for (std::ptrdiff_t j = 0; j < lengths[1]; ++j)
        for (std::ptrdiff_t i = 0; i < lengths[0]; ++i)
          values.push_back(stored[first + i * strides[0] + j * strides[1] + k * strides[2]]);
    return {std::move(axes), std::move(values)};
  }

  using Key = std::pair<std::string, int>; ///< A name and a number of arguments.

  std::string origin;
  NetcdfFile file;
  std::shared_ptr<Calendar> calendar;
  mutable std::map<Key, std::shared_ptr<const DataFunction>> functions;
  mutable std::map<Key, std::uint64_t> checksums_of_series;
  mutable std::optional<std::uint64_t> checksum_of_maps;
};
} // namespace

std::shared_ptr<const DataSet> read_netcdf(const std::filesystem::path &path, std::string content,
                                           const DataOptions &options)
{
  return std::make_shared<NetcdfData>(path, std::move(content), options);
}
} // namespace ActiveFlux::internal
