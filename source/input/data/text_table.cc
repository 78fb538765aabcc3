#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/column_names.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/text_table.h>

#include <algorithm>
#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
/// The line of the first row. That is the first one that fits and starts with a value, or one of
/// those just before it that lack values: they are gaps or typing errors, and no titles.
std::uint32_t find_first_row(const std::string_view content, const TableFormat &format)
{
  std::uint32_t first = 0;
  for (TextRecords records(content, format.separator); records.next();) {
    const TextFields &fields = records.fields;
    if (std::all_of(fields.begin(), fields.end(), [](const auto field) { return field.empty(); }))
      continue;
    const bool fits = format.fits(fields);
    first = !fits && !format.fits_with_gaps(fields) ? 0 : first > 0 ? first : records.line;
    if (fits && format.starts_with_value(fields))
      break;
  }
  if (first == 0)
    throw InputError("no line has numbers in most of the columns");
  return first;
}

void require_width(TextRecords &records, const TableFormat &format)
{
  TextFields &fields = records.fields;
  // A note such as `gauge #2` may stand before a value.
  if (fields.size() < format.least_fields() && format.separator != ' ')
    records.split(records.text);
  const std::size_t width = format.width();
  while (fields.size() > width && fields.back().empty())
    fields.pop_back();
  if (fields.size() > width || fields.size() < format.least_fields())
    throw InputError(text("line ", records.line, " has ", fields.size(),
                          fields.size() == 1 ? " column" : " columns", ", but most rows have ",
                          width,
                          format.separator == ',' && fields.size() > width
                              ? "; between commas, numbers need a decimal point and no grouping"
                              : "; write NaN for a missing value, and # before a comment"));
  fields.resize(width);
}

/// Whether a line has a number, or a date in a column of dates.
bool has_any_value(const TextFields &fields, const TableFormat &format)
{
  for (std::size_t c = 0; c < fields.size(); ++c)
    if (DataField(fields[c]).kind == DataField::number ||
        (c < format.width() && format.has_dates(c) && Date::scan(fields[c])))
      return true;
  return false;
}

/// The numbers in `Data/Missing values` are left until the values are told from the positions.
bool is_word_for_gap(const std::string_view field, const DataOptions &options)
{
  return std::count(options.missing_values.begin(), options.missing_values.end(), field) > 0;
}
} // namespace

TextTable::TextTable(const std::string_view content, const DataOptions &options)
    : has_given_names(!options.columns.empty())
{
  const TableFormat format = TableFormat::of(content);
  columns.resize(format.width());
  const std::size_t n_lines = std::count(content.begin(), content.end(), '\n') + 1;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    columns[c].number = static_cast<int>(c) + 1;
    columns[c].has_dates = format.has_dates(c);
    columns[c].values.reserve(std::min(n_lines, content.size() / columns.size()));
  }

  TextRecords records(content, format.separator);
  std::vector<std::string_view> above;
  for (const std::uint32_t first = find_first_row(content, format);
       records.next() && records.line < first;)
    above.push_back(records.text);
  if (!has_given_names)
    header = TableHeader(above, records.text, format);

  std::string footer; // A fault, if rows follow it.
  DecimalMarks marks;
  do {
    const TextFields &fields = records.fields;
    if (!has_any_value(fields, format)) {
      const auto is_word = [](const auto f) { return DataField(f).kind == DataField::other; };
      if (footer.empty() && std::any_of(fields.begin(), fields.end(), is_word) &&
          std::count(above.begin(), above.end(), records.text) == 0)
        footer = text("line ", records.line,
                      " lies between the rows, but has no numbers: ", quoted_field(records.text));
      continue;
    }
    if (!footer.empty())
      throw InputError(footer);

    require_width(records, format);
    lines.push_back(records.line);
    for (std::size_t c = 0; c < columns.size(); ++c) {
      Column &column = columns[c];
      const DataField field(fields[c]);
      column.values.push_back(field.value);
      if (column.has_dates || !format.has_values(c))
        column.texts.emplace_back(fields[c]);
      if (field.kind == DataField::number) {
        column.has_numbers = true;
        marks.note(fields[c], field.is_plain, records.line);
      } else if (field.kind == DataField::other && column.fault.empty() &&
                 !is_word_for_gap(fields[c], options)) {
        column.fault = text("line ", records.line, " has ", quoted_field(fields[c]), " in column ",
                            column.number, ", which is not a finite number");
      }
    }
  } while (records.next());
  marks.require_certainty();
  name_columns(options.columns, format);
}

void TextTable::name_columns(const std::vector<std::string> &given, const TableFormat &format)
{
  if (has_given_names && (given.size() < format.least_fields() || given.size() > format.width()))
    throw InputError(text("it has ", format.width(), " columns, but Data/Columns names ",
                          given.size(), "; write - for each one that is not needed"));
  for (Column &column : columns)
    if (const std::size_t c = column.number - 1; c < given.size())
      column.name = as_name(given[c]);
    else
      column.name = name_in(header.main, column);

  if (!header.lines.empty() && columns.size() > 2 &&
      (columns[0].name.empty() || columns[0].name == "Unnamed_0") && columns[0].has_numbers &&
      counts_by_one(columns[0]))
    columns.erase(columns.begin());
  const auto is_void = [&](const Column &column) {
    return column.name.empty() &&
           (has_given_names || (!column.has_numbers && column.fault.empty()));
  };
  columns.erase(std::remove_if(columns.begin(), columns.end(), is_void), columns.end());
  if (columns.size() < 2)
    throw InputError("it needs a column for the position and one for the values");
}

bool counts_by_one(const TextTable::Column &column)
{
  const auto breaks_count = [](const double a, const double b) { return b != a + 1.; };
  return std::adjacent_find(column.values.begin(), column.values.end(), breaks_count) ==
         column.values.end();
}
} // namespace ActiveFlux::internal
