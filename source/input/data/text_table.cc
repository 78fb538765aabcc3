#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/text_table.h>

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

namespace ActiveFlux::internal
{
namespace
{
using Line = std::vector<std::string_view>;

constexpr auto nowhere = std::string_view::npos;

/// A spreadsheet's errors, such as #DIV/0!, are no comments.
bool starts_comment(const std::string_view rest)
{
  const auto is_next = [&](const std::string_view word) {
    return rest.substr(0, word.size()) == word;
  };
  const std::array errors = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"};
  return (rest[0] == '#' && std::none_of(errors.begin(), errors.end(), is_next)) ||
         rest[0] == '%' || rest[0] == '!' || is_next("//");
}

std::string_view without_comment(const std::string_view line)
{
  const std::size_t start = line.find_first_not_of(" \t");
  if (start == nowhere || starts_comment(line.substr(start)))
    return {};
  const std::size_t mark = line.find('#', start + 1);
  return mark != nowhere && (line[mark - 1] == ' ' || line[mark - 1] == '\t') &&
                 starts_comment(line.substr(mark))
             ? line.substr(0, mark)
             : line;
}

int count_kind(const Line &fields, const DataField::Kind kind)
{
  return static_cast<int>(std::count_if(fields.begin(), fields.end(), [&](const auto field) {
    return DataField(field).kind == kind;
  }));
}

/// What most rows look like, if the lines are split at some separator.
struct RowFormat
{
  char separator = ' ';
  std::vector<bool> has_number;   ///< For each field.
  std::pair<int, int> votes = {}; ///< The rows that have no words, and all of them.

  /// A row has at least as many of its numbers as it lacks.
  bool fits(const Line &fields) const
  {
    int balance = 0;
    for (std::size_t c = 0; c < has_number.size(); ++c)
      if (has_number[c])
        balance += c < fields.size() && DataField(fields[c]).kind == DataField::number ? 1 : -1;
    return balance > 0 || (balance == 0 && fields.size() == has_number.size());
  }

  std::size_t least_fields() const
  {
    return has_number.rend() - std::find(has_number.rbegin(), has_number.rend(), true);
  }
};

RowFormat find_format(const std::string_view content)
{
  RowFormat best;
  Line fields;
  for (const char separator : {';', '|', '\t', ',', ' '}) {
    std::map<std::size_t, RowFormat> by_width;
    std::string_view rest = content;
    for (int n_lines = 0; n_lines < 2000 && !rest.empty();) {
      const std::string_view line = without_comment(take_line(rest));
      n_lines += line.empty() ? 0 : 1;
      split_fields(line, separator, fields);
      if (count_kind(fields, DataField::number) < 2)
        continue;
      RowFormat &format = by_width[fields.size()];
      format.separator = separator;
      format.has_number.resize(fields.size());
      for (std::size_t c = 0; c < fields.size(); ++c)
        if (DataField(fields[c]).kind == DataField::number)
          format.has_number[c] = true;
      format.votes.first += count_kind(fields, DataField::other) == 0 ? 1 : 0;
      ++format.votes.second;
    }
    const auto commonest = std::max_element(by_width.begin(), by_width.end(), [](auto &a, auto &b) {
      return std::tie(a.second.votes.second, a.second.votes.first) <
             std::tie(b.second.votes.second, b.second.votes.first);
    });
    if (commonest != by_width.end() && commonest->second.votes > best.votes)
      best = commonest->second;
  }
  if (best.has_number.empty())
    throw InputError("found no rows with two or more numbers, a position and a value; dates, times "
                     "of day and numbers with units are not read");
  return best;
}

/// Without the mark of a comment, and without units in brackets.
std::string bare_header(std::string_view line)
{
  line.remove_prefix(std::min(line.size(), line.find_first_not_of(" #%!/")));
  std::string result;
  int depth = 0;
  for (const char c : line) {
    depth += c == '(' || c == '[' ? 1 : 0;
    if (depth <= 0)
      result += c;
    depth -= c == ')' || c == ']' ? 1 : 0;
  }
  return result;
}

/// Each run of other characters than letters and digits becomes one underscore.
std::string as_name(const std::string_view field)
{
  std::string name;
  for (const char c : field)
    if (std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_')
      name += c;
    else if (!name.empty() && name.back() != '_')
      name += '_';
  return name.substr(0, name.find_last_not_of('_') + 1);
}

/// Those of the last line that has one for each column, or none.
std::vector<std::string> names_in(const std::vector<std::string_view> &header,
                                  const RowFormat &format)
{
  Line fields;
  for (auto line = header.rbegin(); line != header.rend(); ++line) {
    const std::string bare = bare_header(*line);
    split_fields(bare, format.separator, fields);
    while (!fields.empty() && fields.back().empty())
      fields.pop_back();
    if (fields.size() < format.least_fields() || fields.size() > format.has_number.size() ||
        format.fits(fields))
      continue;
    std::vector<std::string> names(format.has_number.size());
    std::transform(fields.begin(), fields.end(), names.begin(), as_name);
    return names;
  }
  return {};
}

void require_width(Line &fields, const RowFormat &format, const std::size_t line)
{
  const std::size_t width = format.has_number.size();
  while (fields.size() > width && fields.back().empty())
    fields.pop_back();
  if (fields.size() > width || fields.size() < format.least_fields())
    throw InputError(text("line ", line, " has ", fields.size(),
                          fields.size() == 1 ? " column" : " columns", ", but most rows have ",
                          width,
                          format.separator == ',' && fields.size() > width
                              ? "; between commas, numbers need a decimal point and no grouping"
                              : "; write NaN for a missing value, and # before a comment"));
  fields.resize(width);
}
} // namespace

TextTable::TextTable(std::string_view content)
{
  const RowFormat format = find_format(content);
  columns.resize(format.has_number.size());
  const std::size_t n_lines = std::count(content.begin(), content.end(), '\n') + 1;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    columns[c].number = static_cast<int>(c) + 1;
    columns[c].values.reserve(std::min(n_lines, content.size() / columns.size()));
  }

  std::vector<std::string_view> header;
  std::string footer; // A fault, if rows follow it.
  DecimalMarks marks;
  Line fields;
  std::vector<DataField> entries;
  for (std::uint32_t number = 1; !content.empty(); ++number) {
    const std::string_view line = take_line(content);
    split_fields(without_comment(line), format.separator, fields);
    if (lines.empty() && !format.fits(fields)) {
      header.push_back(line);
      continue;
    }
    entries.clear();
    for (const std::string_view field : fields)
      entries.emplace_back(field);
    const auto is_number = [](const DataField &f) { return f.kind == DataField::number; };
    if (std::none_of(entries.begin(), entries.end(), is_number)) {
      if (footer.empty() && count_kind(fields, DataField::other) > 0 &&
          std::find(header.begin(), header.end(), line) == header.end())
        footer = text("line ", number,
                      " lies between the rows, but has no numbers: ", quoted_field(line));
      continue;
    }
    if (!footer.empty())
      throw InputError(footer);

    require_width(fields, format, number);
    while (entries.size() < fields.size())
      entries.emplace_back("");
    lines.push_back(number);
    for (std::size_t c = 0; c < columns.size(); ++c) {
      Column &column = columns[c];
      const DataField &field = entries[c];
      column.values.push_back(field.value);
      if (field.kind == DataField::number) {
        column.has_numbers = true;
        marks.note(fields[c], field.is_plain, number);
      } else if (field.kind == DataField::other && column.fault.empty()) {
        column.fault = text("line ", number, " has ", quoted_field(fields[c]), " in column ",
                            column.number, ", which is not a finite number");
      }
    }
  }
  marks.require_certainty();
  if (lines.empty())
    throw InputError("no line has numbers in most of the columns");

  const std::vector<std::string> names = names_in(header, format);
  for (std::size_t c = 0; c < names.size(); ++c)
    columns[c].name = names[c];
  const auto counts_rows = [&](const std::vector<double> &values) {
    return std::adjacent_find(values.begin(), values.end(), [](const double a, const double b) {
             return b != a + 1.;
           }) == values.end();
  };
  if (names.size() > 2 && (names[0].empty() || names[0] == "Unnamed_0") &&
      counts_rows(columns[0].values))
    columns.erase(columns.begin());
  const auto is_empty = [](const Column &c) {
    return !c.has_numbers && c.fault.empty() && c.name.empty();
  };
  columns.erase(std::remove_if(columns.begin(), columns.end(), is_empty), columns.end());
}
} // namespace ActiveFlux::internal
