#include <active_flux/input/data/records.h>

#include <csv.h>

#include <algorithm>
#include <array>

namespace ActiveFlux::internal
{
namespace
{
constexpr auto nowhere = std::string_view::npos;

std::string_view trimmed(std::string_view field)
{
  const auto is_blank = [](const char c) { return c == ' ' || c == '\t' || c == '\n'; };
  while (!field.empty() && is_blank(field.front()))
    field.remove_prefix(1);
  while (!field.empty() && is_blank(field.back()))
    field.remove_suffix(1);
  return field;
}

/// A comment starts at a `#` that follows a space or a tab, and is not between quotes.
std::string_view without_comment(const std::string_view record)
{
  if (record.find('#') == nowhere)
    return record;
  bool is_quoted = false;
  for (std::size_t i = 1; i < record.size(); ++i) {
    is_quoted = is_quoted != (record[i - 1] == '"');
    if (record[i] == '#' && !is_quoted && (record[i - 1] == ' ' || record[i - 1] == '\t') &&
        is_comment(record.substr(i, 8)))
      return record.substr(0, i);
  }
  return record;
}
} // namespace

// A spreadsheet's errors, such as #DIV/0!, are no comments.
bool is_comment(std::string_view line)
{
  line = trimmed(line);
  const auto is_next = [&](const std::string_view word) {
    return line.substr(0, word.size()) == word;
  };
  const std::array errors = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"};
  return line.empty() || (is_next("#") && std::none_of(errors.begin(), errors.end(), is_next)) ||
         is_next("%") || is_next("!") || is_next("//");
}

TextRecords::TextRecords(const std::string_view content, const char separator)
    : rest(content), separator(separator), parser(std::make_unique<csv_parser>())
{
  csv_init(parser.get(), CSV_STRICT | CSV_STRICT_FINI | CSV_EMPTY_IS_NULL);
}

TextRecords::~TextRecords()
{
  csv_free(parser.get());
}

bool TextRecords::next()
{
  if (rest.empty())
    return false;
  const std::string_view first_line = text = rest.substr(0, rest.find('\n'));
  line = next_line++;
  fields.clear();
  if (!is_comment(text)) {
    constexpr int most_wrapped_fields = 100;
    Quotes quotes = parse(without_comment(text), '"');
    // A quote that is a field of its own is a ditto mark, and the next one does not close it.
    const bool is_ditto = text.back() == '"' && std::count(text.begin(), text.end(), '"') == 1;
    for (int n = 0; quotes == Quotes::open && !is_ditto && n < most_wrapped_fields; ++n) {
      text = rest.substr(0, rest.find('\n', rest.find('"', text.size())));
      quotes = parse(without_comment(text), '"');
    }
    if (quotes != Quotes::closed)
      parse(without_comment(text = first_line), '\0');
    next_line += std::count(text.begin() + first_line.size(), text.end(), '\n');
  }
  rest.remove_prefix(std::min(text.size() + 1, rest.size()));
  return true;
}

void TextRecords::split(const std::string_view record)
{
  if (parse(record, '"') != Quotes::closed)
    parse(record, '\0');
}

TextRecords::Quotes TextRecords::parse(std::string_view record, const char quote)
{
  if (separator == ' ' && record.find('\t') != nowhere) {
    spaced = record;
    std::replace(spaced.begin(), spaced.end(), '\t', ' ');
    record = spaced;
  }
  // The fields are no longer than the record, so adding one never moves the others.
  fields.clear();
  characters.clear();
  characters.reserve(record.size());
  const auto add_field = [](void *field, const std::size_t size, void *self) {
    TextRecords &records = *static_cast<TextRecords *>(self);
    if (field == nullptr && records.separator == ' ')
      return;
    const std::size_t start = records.characters.size();
    records.characters += std::string_view(static_cast<const char *>(field), size);
    records.fields.push_back(trimmed(std::string_view(records.characters).substr(start)));
  };
  csv_set_delim(parser.get(), separator);
  csv_set_quote(parser.get(), quote);
  const bool is_valid = csv_parse(parser.get(), record.data(), record.size(), add_field, nullptr,
                                  this) == record.size();
  if (is_valid && csv_fini(parser.get(), add_field, nullptr, this) == 0)
    return Quotes::closed;

  const int options = csv_get_opts(parser.get());
  csv_free(parser.get());
  csv_init(parser.get(), options);
  return is_valid ? Quotes::open : Quotes::misplaced;
}
} // namespace ActiveFlux::internal
