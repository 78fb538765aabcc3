#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/column_names.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/row_dates.h>
#include <active_flux/input/text.h>

#include <algorithm>
#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
bool names_date(const std::string &name)
{
  return is_one_of(name, {"date", "datetime", "date_time", "yyyymmdd"});
}

/// Keeps the columns that pass a test, unless none does.
template <class Test>
void prefer(TextTable::Columns &columns, const Test &test)
{
  if (std::any_of(columns.begin(), columns.end(), test))
    columns.erase(std::stable_partition(columns.begin(), columns.end(), test), columns.end());
}

bool has_times_of_day(const TextTable::Column *column)
{
  return std::any_of(column->texts.begin(), column->texts.end(), [](const std::string &field) {
    return Date::scan(field).value_or(Date()).has_clock;
  });
}
} // namespace

RowDates::RowDates(const TextTable &table) : table(table)
{
  find_day();
  if (exist() && !has_clock)
    find_clock();
  if (exist())
    find_zone();
}

bool RowDates::include(const Column *column) const
{
  return std::any_of(parts.begin(), parts.end(),
                     [&](const Part &part) { return part.column == column; });
}

void RowDates::find_day()
{
  TextTable::Columns dated;
  for (const Column &column : table.columns)
    if (column.has_dates ||
        (names_date(column.name) && column.values[0] >= 1e7 &&
         Date::scan(std::to_string(std::llround(column.values[0]))).value_or(Date()).exists()))
      dated.push_back(&column);
  if (!dated.empty()) {
    prefer(dated, has_times_of_day);
    add_one_of(dated, "");
    has_clock = has_times_of_day(parts[0].column) || parts[0].column->values[0] >= 1e9;
  } else if (!(add_numbers("", 4, {"year", "yyyy", "yy", "yr"}) &&
               add_numbers("-", 2, {"month", "mon", "mo", "mm"}) &&
               add_numbers("-", 2, {"day", "dd", "dy"}))) {
    parts.clear();
  }
}

void RowDates::find_clock()
{
  TextTable::Columns clocks;
  for (const Column &column : table.columns)
    if (std::any_of(column.texts.begin(), column.texts.end(), Date::is_clock) && !include(&column))
      clocks.push_back(&column);
  const std::size_t n_parts = parts.size();
  if (!clocks.empty())
    add_one_of(clocks, "T");
  else if (!add_numbers("T", 4, {"hhmm"}) && add_numbers("T", 2, {"hour", "hh"}, {"hr"}) &&
           add_numbers(":", 2, {"minute"}, {"min", "mm", "mn", "mi"}))
    add_numbers(":", 2, {"second"}, {"sec", "ss"});
  has_clock = parts.size() > n_parts;
}

// A time zone, AM or PM is known by its place after the time, and a zone also by its name.
void RowDates::find_zone()
{
  for (const Column &column : table.columns)
    if (!column.texts.empty() && !column.fault.empty() && !include(&column) &&
        (is_one_of(column.name, {"tz", "tz_cd", "zone", "timezone", "time_zone"}) ||
         (column.number == parts.back().column->number + 1 && !column.texts[0].empty() &&
          Date::scan("2000-01-01 1:00 " + column.texts[0]))))
      parts.push_back({&column, " ", 0});
}

bool RowDates::add_numbers(const char *mark, const int digits, const Names names,
                           const Names short_names)
{
  for (const Column &column : table.columns)
    if (column.has_numbers && !include(&column) &&
        (is_one_of(column.name, names) || (is_one_of(column.name, short_names) &&
                                           column.number == parts.back().column->number + 1))) {
      parts.push_back({&column, mark, digits});
      return true;
    }
  return false;
}

void RowDates::add_one_of(TextTable::Columns candidates, const char *mark)
{
  prefer(candidates, [](const Column *column) {
    return names_date(column->name) || names_time(column->name) ||
           is_one_of(column->name, {"timestamp"});
  });
  if (candidates.size() > 1)
    fault = text("the time is ambiguous, since both column ", candidates[0]->number, " and column ",
                 candidates[1]->number, " give one; leave one out with - in Data/Columns");
  parts.push_back({candidates[0], mark, 0});
}

std::string RowDates::text_of(const std::size_t row) const
{
  std::string date;
  for (const auto &[column, mark, digits] : parts) {
    date += mark;
    if (!column->texts.empty()) {
      date += column->texts[row];
      continue;
    }
    double x = column->values[row];
    if (date.empty() && x < 100.)
      x += x < 69. ? 2000. : 1900.;
    const std::string number =
        x == std::round(x) && std::abs(x) < 1e15 ? std::to_string(std::llround(x)) : exact_text(x);
    date += std::string(std::max(0, digits - static_cast<int>(number.size())), '0') + number;
  }
  return date;
}

TextTable::Column RowDates::times(Calendar &calendar, const std::string &file) const
{
  if (!fault.empty())
    throw InputError(fault);
  const auto refusal = [&](const std::size_t row, const char *cause) {
    return InputError(
        text("line ", table.lines[row], " has the date ", quoted_field(text_of(row)), cause));
  };
  std::vector<Date> dates;
  dates.reserve(table.lines.size());
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const std::optional<Date> date = Date::scan(text_of(row));
    if (!date)
      throw refusal(row, ", which cannot be read; write it as 2021-05-03 23:30, with a time zone "
                         "such as +02:00 or none");
    dates.push_back(*date);
    if (date->offset.has_value() != dates[0].offset.has_value())
      throw refusal(row, "; either all rows or none must have a time zone");
  }
  calendar.settle_order(dates);
  for (std::size_t row = 0; row < dates.size(); ++row)
    if (!dates[row].exists())
      throw refusal(row, dates[row].order == Date::certain
                             ? ", which does not exist"
                             : ", which does not exist in the file's order of day and month");
  return {parts[0].column->number, "time", calendar.times_of(dates, file)};
}
} // namespace ActiveFlux::internal
