#include <active_flux/input/data/column_names.h>
#include <active_flux/input/data/dates.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/header.h>

#include <algorithm>

namespace ActiveFlux::internal
{
namespace
{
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

/// Between spaces, one name may stand above both a date and its time of day. Returns the column of
/// that time, or zero.
std::size_t clock_after_date(const std::string_view row, const TableFormat &format)
{
  TextRecords records(row, format.separator);
  records.next();
  for (std::size_t c = 1; c < std::min(records.fields.size(), format.width()); ++c)
    if (format.separator == ' ' && format.has_dates(c - 1) && Date::is_clock(records.fields[c]))
      return c;
  return 0;
}

/// R's write.table starts each row with a name, for which the header has no field. It quotes that
/// name and all other text, but no numbers.
bool has_row_name(const std::string_view row, const TableFormat &format)
{
  const std::size_t n_quotes = std::count(row.begin(), row.end(), '"');
  return row[0] == '"' && n_quotes < 2 * format.width() &&
         (row.back() == '"' || format.least_fields() == format.width());
}

bool has_only_units(const TableHeader::Line &line)
{
  return std::all_of(line.names.begin(), line.names.end(), names_unit);
}

bool has_position(const TableHeader::Line &line)
{
  return std::any_of(line.names.begin(), line.names.end(), names_position);
}
} // namespace

TableHeader::TableHeader(const std::vector<std::string_view> &above,
                         const std::string_view first_row, const TableFormat &format)
{
  const std::size_t clock = clock_after_date(first_row, format);
  TextRecords records({}, format.separator);
  TextFields &fields = records.fields;
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    records.split(bare_header(*line));
    while (!fields.empty() && fields.back().empty())
      fields.pop_back();
    if (fields.size() + 1 == format.width()) {
      if (line->substr(0, 1) == "\"" && has_row_name(first_row, format))
        fields.insert(fields.begin(), "");
      else if (clock > 0 && (clock == fields.size() || !names_time(as_name(fields[clock]))))
        fields.insert(fields.begin() + clock, "");
      else if (line == above.rbegin())
        may_lack_first_name = names_duration(as_name(fields[0]));
    }
    const bool is_full = fields.size() >= format.least_fields() &&
                         fields.size() <= format.width() && !format.fits(fields) &&
                         (lines.empty() || !as_name(*line).empty());
    // The names may be some way above their units. Otherwise, the lines of a header are adjacent.
    if (!lines.empty() && (has_only_units(lines.back())
                               ? !is_full && !as_name(bare_header(*line)).empty()
                               : !is_full || is_comment(*line) != is_comment(*std::prev(line))))
      break;
    if (is_full) {
      lines.push_back({std::vector<std::string>(format.width()), quoted_field(*line)});
      std::transform(fields.begin(), fields.end(), lines.back().names.begin(), as_name);
    }
  }
  if (lines.empty())
    return;

  while (main + 1 < lines.size() && has_only_units(lines[main]) && !has_position(lines[main]))
    ++main;
  rival = main;
  if (has_only_units(lines[main]) ||
      !(has_position(lines[main]) || names_duration(lines[main].names[0])))
    for (std::size_t l = lines.size() - 1; l > main; --l)
      rival = has_position(lines[l]) ? l : rival;
}
} // namespace ActiveFlux::internal
