#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct csv_parser;

namespace ActiveFlux::internal
{
using TextFields = std::vector<std::string_view>;

/// Splits a text into records and fields with libcsv, which follows RFC 4180. A record is a line,
/// or several if a quoted field holds line breaks. In a line that breaks the rules for quotes,
/// these are ordinary characters. The separator ' ' stands for any run of spaces and tabs.
class TextRecords
{
public:
  TextRecords(std::string_view content, char separator);
  TextRecords(const TextRecords &) = delete;
  TextRecords &operator=(const TextRecords &) = delete;
  ~TextRecords();

  /// Reads the next record, without its comment. Returns false at the end of the text.
  bool next();

  /// Replaces the `fields` by those of a whole record, in which `#` starts no comment.
  void split(std::string_view record);

  TextFields fields;     ///< Without quotes and spaces around them; none in a comment line.
  std::string_view text; ///< The record as it is written.
  std::uint32_t line = 0;

private:
  enum class Quotes
  {
    closed,
    open,
    misplaced
  };
  Quotes parse(std::string_view record, char quote);

  std::string_view rest;
  char separator;
  std::uint32_t next_line = 1;
  std::unique_ptr<csv_parser> parser;
  std::string spaced, characters; ///< The record with spaces for tabs, and the text of its fields.
};

/// Whether a line holds nothing but a comment.
bool is_comment(std::string_view line);
} // namespace ActiveFlux::internal
