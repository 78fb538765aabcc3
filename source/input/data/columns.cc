#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/data/grid_of_rows.h>

#include <boost/algorithm/string/predicate.hpp>

#include <cmath>
#include <map>

namespace ActiveFlux::internal
{
namespace
{
/// A table, of which each call says how many columns are arguments.
class ColumnData : public DataSet
{
public:
  ColumnData(const std::filesystem::path &path, const std::string_view content)
      : origin(path.string()), table(content)
  {}

  std::shared_ptr<const DataFunction> function(const std::string &name, const std::string &column,
                                               const int n_arguments) const override
  {
    const std::string full_name = name + (column.empty() ? "" : "_") + column;
    auto &function = functions[{full_name, n_arguments}];
    try {
      if (!function)
        function = make_function(name, column, full_name, n_arguments);
    } catch (const InputError &error) {
      throw InputError(text("in ", origin, ", read for ", full_name, " with ", n_arguments,
                            n_arguments == 1 ? " argument: " : " arguments: ", error.what()),
                       "Data/Files");
    }
    return function;
  }

  std::uint64_t checksum() const override
  {
    std::uint64_t sum = 0;
    for (const Column &column : table.columns)
      sum =
          with_numbers(with_numbers(sum, {column.name.begin(), column.name.end()}), column.values);
    return sum;
  }

private:
  using Column = TextTable::Column;

  const Column *named(const std::string &name) const
  {
    for (const Column &column : table.columns)
      if (boost::iequals(column.name, name))
        return &column;
    return nullptr;
  }

  /// The dimension of the run that wrote this as its averages.csv, or zero.
  int dimension_of_averages() const
  {
    for (std::size_t d = 0; d < 3 && d + 1 < table.columns.size(); ++d) {
      if (table.columns[d].name != std::string(1, "xyz"[d]))
        break;
      if (table.columns[d + 1].name == "volume")
        return static_cast<int>(d) + 1;
    }
    return 0;
  }

  /// The first columns, unless the header says otherwise.
  GridOfRows::Columns arguments(const int n) const
  {
    if (const int dim = dimension_of_averages(); dim > 0 && dim != n)
      throw InputError(text("it holds the averages of a run in ", dim, 'D'));
    GridOfRows::Columns first, by_name;
    for (int d = 0; d < n && d < static_cast<int>(table.columns.size()); ++d)
      first.push_back(&table.columns[d]);
    // A capital T is more often a temperature.
    const Column *time = named("time");
    if (time == nullptr && named("t") != nullptr && named("t")->name == "t")
      time = named("t");
    if (time == nullptr)
      for (int d = 0; d < n; ++d)
        by_name.push_back(named(std::string(1, "xyz"[d])));
    else if (n == 1 && first[0] != named("x"))
      by_name.push_back(time);
    // In a profile with the columns z and x, the latter may well be the value.
    const bool is_profile = n == 1 && (first[0] == named("y") || first[0] == named("z"));
    return by_name.empty() || std::count(by_name.begin(), by_name.end(), nullptr) > 0 || is_profile
               ? first
               : by_name;
  }

  /// Of a run's cells. An axis with one cell has no variation along it.
  std::vector<DataAxis> axes_of_cells(const GridOfRows &grid) const
  {
    std::vector<DataAxis> axes;
    for (const std::vector<double> &centres : grid.nodes) {
      axes.push_back(DataAxis::of_cells(centres));
      if (centres.size() == 1)
        axes.back().lower = -(axes.back().upper = HUGE_VAL);
    }
    // On a line, cells may have any lengths, which are their volumes unless it is a radius.
    if (const std::vector<double> &x = grid.nodes[0]; axes.size() == 1 && x.size() > 1) {
      const std::vector<double> volumes = grid.arrange(table.columns[1]);
      const auto are_lengths = [&](const std::size_t i) {
        return std::abs((volumes[i] + volumes[i + 1]) / (x[i + 1] - x[i]) - 2.) < 1e-6;
      };
      if (are_lengths(0) && are_lengths(x.size() - 2)) {
        axes[0].lower = x.front() - 0.5 * volumes.front();
        axes[0].upper = x.back() + 0.5 * volumes.back();
      }
    }
    return axes;
  }

  std::shared_ptr<const DataFunction> make_function(const std::string &name,
                                                    const std::string &wanted,
                                                    const std::string &full_name, const int n) const
  {
    const GridOfRows::Columns positions = arguments(n);
    for (const Column *position : positions)
      if (!position->fault.empty())
        throw InputError(position->fault);
    GridOfRows::Columns others;
    std::vector<ColumnLabel> labels;
    for (const Column &column : table.columns)
      if (std::count(positions.begin(), positions.end(), &column) == 0 &&
          (column.has_numbers || column.fault.empty())) {
        others.push_back(&column);
        labels.push_back({column.name, column.number});
      }
    if (others.empty())
      throw InputError("no column of numbers is left for the values");
    const Column &column = *others[choose_column(labels, name, wanted)];

    GridOfRows grid(table, positions);
    auto values = std::make_shared<const std::vector<double>>(grid.arrange(column));
    std::vector<DataAxis> axes;
    if (dimension_of_averages() > 0)
      axes = axes_of_cells(grid);
    else
      for (std::vector<double> &nodes : grid.nodes)
        axes.push_back(DataAxis::of_points(std::move(nodes)));
    return std::make_shared<DataFunction>(full_name, origin, std::move(axes), std::move(values));
  }

  std::string origin;
  TextTable table;
  mutable std::map<std::pair<std::string, int>, std::shared_ptr<const DataFunction>> functions;
};
} // namespace

std::shared_ptr<const DataSet> read_columns(const std::filesystem::path &path,
                                            const std::string_view content)
{
  return std::make_shared<ColumnData>(path, content);
}
} // namespace ActiveFlux::internal
