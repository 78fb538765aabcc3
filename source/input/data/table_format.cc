#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/column_names.h>
#include <active_flux/input/data/dates.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/table_format.h>

#include <algorithm>
#include <map>
#include <tuple>

namespace ActiveFlux::internal
{
namespace
{
TableFormat commonest_format(const std::string_view content, const char separator)
{
  constexpr int most_lines = 2000;
  std::map<std::size_t, TableFormat> by_width;
  TextRecords records(content, separator);
  for (int n_lines = 0; n_lines < most_lines && records.next();) {
    n_lines += records.fields.empty() ? 0 : 1;
    std::vector<std::size_t> numbers, dates;
    bool has_words = false;
    for (std::size_t c = 0; c < records.fields.size(); ++c)
      if (const std::string_view field = records.fields[c];
          DataField(field).kind == DataField::number)
        numbers.push_back(c);
      else if (Date::scan(field))
        dates.push_back(c);
      else
        has_words = has_words || DataField(field).kind == DataField::other;
    if (numbers.empty() || numbers.size() + dates.size() < 2)
      continue;

    TableFormat &format = by_width[records.fields.size()];
    format.separator = separator;
    format.n_numbers.resize(records.fields.size());
    format.n_dates.resize(records.fields.size());
    for (const std::size_t c : numbers)
      ++format.n_numbers[c];
    for (const std::size_t c : dates)
      ++format.n_dates[c];
    ++format.n_rows;
    format.n_rows_without_words += has_words ? 0 : 1;
  }
  TableFormat best;
  for (const auto &[width, format] : by_width)
    if (std::tie(format.n_rows, format.n_rows_without_words) >
        std::tie(best.n_rows, best.n_rows_without_words))
      best = format;
  return best;
}
} // namespace

TableFormat TableFormat::of(const std::string_view content)
{
  TableFormat best;
  for (const char separator : {';', '|', '\t', ',', ' '})
    if (const TableFormat format = commonest_format(content, separator);
        std::tie(format.n_rows_without_words, format.n_rows) >
        std::tie(best.n_rows_without_words, best.n_rows))
      best = format;
  if (best.n_rows == 0)
    throw InputError("found no rows with a position and a value, as two numbers or as a date and a "
                     "number; times of day without a date and numbers with units are not read");
  return best;
}

std::size_t TableFormat::least_fields() const
{
  std::size_t n = width();
  while (!has_values(n - 1))
    --n;
  return n;
}

std::size_t TableFormat::first_value() const
{
  std::size_t c = 0;
  while (!has_values(c))
    ++c;
  return c;
}

bool TableFormat::has_value(const TextFields &fields, const std::size_t c) const
{
  return c < fields.size() && (has_dates(c) ? Date::scan(fields[c]).has_value()
                                            : DataField(fields[c]).kind == DataField::number);
}

bool TableFormat::fits(const TextFields &fields) const
{
  // A header may hold numbers, as in `time,5,7,9` and the units `s,1`.
  if (const std::size_t c = first_value();
      c < fields.size() && !fields[c].empty() &&
      std::isalpha(static_cast<unsigned char>(fields[c][0])) != 0 &&
      (names_position(as_name(fields[c])) || names_unit(as_name(fields[c]))) &&
      DataField(fields[c]).kind == DataField::other)
    return false;
  int balance = 0;
  for (std::size_t c = 0; c < width(); ++c)
    if (has_values(c))
      balance += has_value(fields, c) ? 1 : -1;
  return balance > 0 || (balance == 0 && fields.size() == width());
}

bool TableFormat::starts_with_value(const TextFields &fields) const
{
  return has_value(fields, first_value());
}

bool TableFormat::fits_with_gaps(const TextFields &fields) const
{
  if (fields.size() < least_fields() || !starts_with_value(fields))
    return false;
  for (std::size_t c = 0; c < least_fields() && !has_dates(first_value()); ++c)
    if (has_values(c) && !has_value(fields, c) && DataField(fields[c]).kind == DataField::other)
      return false;
  return true;
}
} // namespace ActiveFlux::internal
