#pragma once

#include <filesystem>
#include <sstream>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// The content of a file. Throws an InputError if it cannot be read.
std::string read_bytes(const std::filesystem::path &path);

/// The content of a text file as UTF-8 with `\n` at the ends of lines. ICU finds its encoding,
/// such as UTF-8, UTF-16, UTF-32 or Latin-1.
std::string read_text_file(const std::filesystem::path &path);

/// Replaces what word processors put for spaces and minus signs by the plain characters.
std::string plain_characters(std::string text);

/// The trimmed parts between separators that are not inside parentheses; none if `text` is blank.
std::vector<std::string> split_list(const std::string &text, char separator);

/// A name in the form in which names are compared: lower case, with single spaces.
std::string canonical(const std::string &name);

/// The sentence that proposes the known name nearest to a wrong one, or lists them all.
std::string suggestion(const std::string &wrong, const std::vector<std::string> &known);

/// The message of one of deal.II's exceptions on one line, without the stack trace of `what()`.
template <class Exception>
std::string report_of(const Exception &error)
{
  std::stringstream report;
  error.print_info(report);
  std::string line;
  for (std::string word; report >> word;)
    line += (line.empty() ? "" : " ") + word;
  return line;
}

/// The shortest text that reads back as the same number.
std::string exact_text(double x);
} // namespace ActiveFlux::internal
