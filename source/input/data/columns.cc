#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/grid_of_rows.h>
#include <active_flux/input/data/position.h>

#include <algorithm>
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
  ColumnData(const std::filesystem::path &path, const std::string_view content,
             const DataOptions &options)
      : origin(path.string()), options(options), table(content, options), dates(table)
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
    for (const Column &column : table.columns) {
      const std::string &name = table.name_in(0, column);
      sum = with_numbers(with_numbers(sum, {name.begin(), name.end()}), column.values);
    }
    sum = with_numbers(sum, gap_numbers());
    return times ? with_numbers(sum, times->values) : sum;
  }

private:
  using Column = TextTable::Column;

  /// The numbers that mark a gap.
  std::vector<double> gap_numbers() const
  {
    std::vector<double> numbers;
    for (const std::string &word : options.missing_values)
      if (const DataField field(word); field.kind == DataField::number)
        numbers.push_back(field.value);
    return numbers;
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

  const Column &choose_values(const PositionColumns &position, const std::string &name,
                              const std::string &wanted) const
  {
    const auto has = [](const TextTable::Columns &list, const Column &column) {
      return std::count(list.begin(), list.end(), &column) > 0;
    };
    TextTable::Columns others;
    std::vector<ColumnLabel> labels;
    for (const Column &column : table.columns)
      if (!has(position.columns, column) && !(position.ends_with_date && dates.include(&column)) &&
          (column.has_numbers || column.fault.empty())) {
        others.push_back(&column);
        labels.push_back(
            {{column.name}, column.number, !column.has_numbers || has(position.labels, column)});
        for (std::size_t line = 0; line < table.header.lines.size(); ++line)
          labels.back().names.push_back(table.name_in(line, column));
      }
    if (others.empty())
      throw InputError("no column of numbers is left for the values");
    return *others[choose_column(labels, name, wanted)];
  }

  std::shared_ptr<const DataFunction> make_function(const std::string &name,
                                                    const std::string &wanted,
                                                    const std::string &full_name, const int n) const
  {
    if (const int dim = dimension_of_averages(); dim > 0 && dim != n)
      throw InputError(text("it holds the averages of a run in ", dim, 'D'));
    const PositionColumns position(table, dates, n);
    TextTable::Columns arguments = position.columns;
    for (const Column *argument : arguments)
      if (!argument->fault.empty())
        throw InputError(argument->fault);
    const Column &column = choose_values(position, name, wanted);
    position.require_certainty(column);
    if (position.ends_with_date) {
      if (!times)
        times = dates.times(*options.calendar, origin);
      arguments.push_back(&*times);
    }

    GridOfRows grid(table, arguments);
    const auto values = std::make_shared<std::vector<double>>(grid.arrange(column));
    for (const double gap : gap_numbers())
      std::replace(values->begin(), values->end(), gap, std::nan(""));
    std::vector<DataAxis> axes;
    if (dimension_of_averages() > 0)
      axes = axes_of_cells(grid);
    else
      for (std::vector<double> &nodes : grid.nodes)
        axes.push_back(DataAxis::of_points(std::move(nodes)));
    return std::make_shared<DataFunction>(full_name, origin, std::move(axes), values);
  }

  std::string origin;
  DataOptions options;
  TextTable table;
  RowDates dates;
  mutable std::optional<Column> times; ///< Of the dates, once a function has needed them.
  mutable std::map<std::pair<std::string, int>, std::shared_ptr<const DataFunction>> functions;
};
} // namespace

std::shared_ptr<const DataSet> read_columns(const std::filesystem::path &path,
                                            const std::string_view content,
                                            const DataOptions &options)
{
  return std::make_shared<ColumnData>(path, content, options);
}
} // namespace ActiveFlux::internal
