#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/column_names.h>
#include <active_flux/input/data/position.h>

#include <algorithm>
#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
using TableColumn = TextTable::Column;

const char *const advice_on_names = "; name the columns in Data/Columns, with t or x for the "
                                    "position and - for those that are not needed";

template <class Test>
bool holds_for_neighbours(const TableColumn &column, const Test &test)
{
  return column.has_numbers && std::equal(column.values.begin(), column.values.end() - 1,
                                          column.values.begin() + 1, test);
}

bool is_constant(const TableColumn &column)
{
  return holds_for_neighbours(column, std::equal_to());
}

bool is_monotonic(const TableColumn &column)
{
  return holds_for_neighbours(column, std::less()) || holds_for_neighbours(column, std::greater());
}

template <class Test>
bool holds_for_all(const TableColumn &column, const Test &test)
{
  return std::all_of(column.values.begin(), column.values.end(),
                     [&](const double x) { return x == std::round(x) && test(x); });
}

/// Whether a column may hold times of day: such as 2330, or hours that start anew at midnight.
bool may_be_clock(const TableColumn &column)
{
  return holds_for_all(column, [](double x) { return x <= 2400. && std::fmod(x, 100.) < 60.; }) &&
         (!is_monotonic(column) || (!holds_for_all(column, [](double x) {
           return std::fmod(x, 100.) == 0.;
         }) && !holds_for_all(column, [](double x) { return x < 100.; })));
}

/// The column with the name x, y or z in a line of the header.
const TableColumn *coordinate(const TextTable &table, const std::size_t line, const std::size_t d)
{
  for (const TableColumn &column : table.columns)
    if (is_one_of(table.name_in(line, column), {std::string_view("xyz").substr(d, 1)}))
      return &column;
  return nullptr;
}

/// The column with the name `time` in a line of the header, or else that with the name `t`.
const TableColumn *time_column(const TextTable &table, const std::size_t line)
{
  const TableColumn *found = nullptr;
  for (const TableColumn &column : table.columns)
    if (const std::string &name = table.name_in(line, column);
        names_time(name) && (found == nullptr || name.size() > table.name_in(line, *found).size()))
      found = &column;
  return found;
}

/// The first columns, unless this line of the header says otherwise.
TextTable::Columns columns_by_name(const TextTable &table, const std::size_t line,
                                   const std::size_t n)
{
  const auto named = [&](const std::size_t d) { return coordinate(table, line, d); };
  TextTable::Columns first, by_name;
  for (std::size_t d = 0; d < std::min(n, table.columns.size()); ++d)
    first.push_back(&table.columns[d]);
  if (const TableColumn *time = time_column(table, line); time == nullptr)
    for (std::size_t d = 0; d < n; ++d)
      by_name.push_back(named(d));
  else if (n == 1 && first[0] != named(0))
    by_name.push_back(time);
  // In a profile with the columns z and x, the latter may well be the value.
  const bool is_profile = n == 1 && (first[0] == named(1) || first[0] == named(2));
  return by_name.empty() || std::count(by_name.begin(), by_name.end(), nullptr) > 0 || is_profile
             ? first
             : by_name;
}
} // namespace

PositionColumns::PositionColumns(const TextTable &table, const RowDates &dates,
                                 const int n_arguments)
    : table(table), dates(dates), n(n_arguments)
{
  if (table.has_given_names && take_given_names())
    return;
  const TableHeader &header = table.header;
  columns = columns_by_name(table, header.main, n);
  if (dates.exist() && needs_dates()) {
    take_dates();
    return;
  }
  if (columns != columns_by_name(table, header.rival, n))
    throw InputError(text("its header is ambiguous: ", header.lines[header.rival].text, " and ",
                          header.lines[header.main].text, " choose different columns as position",
                          advice_on_names));
  pass_over_counter();
}

bool PositionColumns::take_given_names()
{
  for (const TableColumn *column : {coordinate(table, 0, 0), coordinate(table, 0, 1),
                                    coordinate(table, 0, 2), time_column(table, 0)})
    if (column != nullptr && !dates.include(column))
      columns.push_back(column);
  ends_with_date = dates.exist() && columns.size() + 1 == n;
  return ends_with_date || columns.size() == n;
}

bool PositionColumns::needs_dates() const
{
  if (std::any_of(columns.begin(), columns.end(), [&](const TableColumn *column) {
        return !column->has_numbers || dates.include(column);
      }))
    return true;
  const std::size_t line = table.header.main;
  if (n > 1)
    return n == 3 && coordinate(table, line, 0) != nullptr &&
           coordinate(table, line, 1) != nullptr && coordinate(table, line, 2) == nullptr &&
           (time_column(table, line) == nullptr || dates.include(time_column(table, line)));

  // The table has both dates and a column of numbers that would be the position without them.
  const TableColumn &first = *columns[0];
  const auto is_other_value = [&](const TableColumn &column) {
    return column.has_numbers && &column != &first && !dates.include(&column);
  };
  const bool is_counter = !table.header.lines.empty() && names_counter(first.name);
  if (names_time(first.name) && !dates.have_clock() && may_be_clock(first))
    throw InputError(text("column ", first.number,
                          " is ambiguous: it may be the time, or a time of day; in Data/Columns, "
                          "name it hhmm or hour for the latter, or leave the dates out with -"));
  if (is_counter || is_constant(first) ||
      std::none_of(table.columns.begin(), table.columns.end(), is_other_value))
    return true;
  if (names_position(first.name) || names_duration(first.name) ||
      (is_monotonic(first) && !counts_by_one(first)))
    return false;
  throw InputError(text("the position is ambiguous: it may be column ", first.number,
                        " or the date", advice_on_names));
}

void PositionColumns::take_dates()
{
  ends_with_date = true;
  TextTable::Columns numbers;
  bool is_before_date = true;
  for (const TableColumn &column : table.columns) {
    is_before_date = is_before_date && !dates.include(&column);
    if (!column.has_numbers || dates.include(&column))
      continue;
    const bool is_label =
        is_constant(column) || (names_counter(column.name) && is_monotonic(column));
    (n == 1 && is_before_date && is_label ? labels : numbers).push_back(&column);
  }
  columns.clear();
  for (std::size_t d = 0; d + 1 < n; ++d)
    columns.push_back(coordinate(table, table.header.main, d));
  if (std::count(columns.begin(), columns.end(), nullptr) > 0)
    columns.assign(numbers.begin(), numbers.begin() + std::min(n - 1, numbers.size()));
}

void PositionColumns::pass_over_counter()
{
  const TableColumn &first = table.columns[0], &second = table.columns[1];
  if (columns[0] != &first || table.columns.size() < n + 2 || names_position(first.name) ||
      names_duration(first.name))
    return;
  const bool is_index = !table.header.lines.empty() && names_counter(first.name) &&
                        holds_for_all(first, [](const double x) { return x >= 0.; });
  const bool precedes_time = names_duration(second.name) && second.has_numbers;
  // The first axis of a grid repeats its values.
  if (n > 1 ? is_index && is_monotonic(first) && !is_monotonic(second)
            : precedes_time && (is_index || !first.has_numbers || is_constant(first))) {
    labels = {&first};
    for (std::size_t d = 0; d < n; ++d)
      columns[d] = &table.columns[d + 1];
  } else if (n == 1) {
    may_be_counter = is_index ? is_monotonic(second) || !is_monotonic(first)
                              : (precedes_time || table.header.may_lack_first_name) &&
                                    counts_by_one(first) && is_monotonic(second);
  }
}

void PositionColumns::require_certainty(const TableColumn &values) const
{
  if (may_be_counter && &values != &table.columns[1])
    throw InputError(text("column ", columns[0]->number,
                          " is ambiguous: it may be the position, or count the rows",
                          advice_on_names));
}
} // namespace ActiveFlux::internal
