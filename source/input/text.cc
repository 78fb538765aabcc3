#include <active_flux/base/exceptions.h>
#include <active_flux/input/text.h>

#include <boost/algorithm/string.hpp>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <array>
#include <charconv>
#include <cstring>
#include <fstream>
#include <numeric>
#include <utility>

namespace ActiveFlux::internal
{
namespace
{

bool is_ascii(const std::string &bytes)
{
  return std::accumulate(bytes.begin(), bytes.end(), 0, std::bit_or<unsigned char>()) < 0x80;
}

/// A line may end in CR, CR LF or CR CR LF. The end-of-file mark of DOS goes too.
void unify_line_ends(std::string &content)
{
  if (content.find('\r') == std::string::npos && content.find('\x1A') == std::string::npos)
    return;
  char *const bytes = content.data();
  std::size_t n = 0;
  for (std::size_t i = 0, size = content.size(); i < size; ++i) {
    const char c = bytes[i];
    const bool is_spare =
        c == '\r' && (bytes[i + 1] == '\n' || (bytes[i + 1] == '\r' && bytes[i + 2] == '\n'));
    if (!is_spare && c != '\x1A')
      bytes[n++] = c == '\r' ? '\n' : c;
  }
  content.resize(n);
}

/// ICU finds the encoding, and converts. It is sure of UTF-8 only after four characters beyond
/// ASCII, so it sees the start of the file four times. A confidence of 10 means that it has no
/// evidence, as in a table whose only word is a unit in Latin-1.
std::string to_utf8(const std::string &bytes)
{
  const std::string start = bytes.substr(0, 1 << 20), sample = start + start + start + start;
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), sample.data(), static_cast<int>(sample.size()), &status);
  const UCharsetMatch *match = ucsdet_detect(detector.getAlias(), &status);
  const bool is_known = match != nullptr && ucsdet_getConfidence(match, &status) > 10;
  const char *encoding = is_known ? ucsdet_getName(match, &status) : "windows-1252";

  std::string result;
  return icu::UnicodeString(bytes.data(), static_cast<int>(bytes.size()), encoding)
      .toUTF8String(result);
}

std::size_t edit_distance(const std::string &a, const std::string &b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j)
      diagonal = std::exchange(
          row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)}));
  }
  return row.back();
}
} // namespace

std::string read_bytes(const std::filesystem::path &path)
{
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw InputError(text("cannot read ", path.string(), ": it is a directory"));
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw InputError(text("cannot read ", path.string(), ": ", std::strerror(errno)));

  std::string bytes;
  if (const std::uintmax_t size = std::filesystem::file_size(path, ignored); !ignored)
    bytes.reserve(size);
  for (std::array<char, 1 << 16> piece; file.read(piece.data(), piece.size()).gcount() > 0;)
    bytes.append(piece.data(), file.gcount());
  if (file.bad())
    throw InputError(text("cannot read ", path.string(), ": ", std::strerror(errno)));
  return bytes;
}

std::string read_text_file(const std::filesystem::path &path)
{
  const auto refusal = [&](const char *cause) {
    return InputError(text("cannot read ", path.string(), ": ", cause));
  };
  if (std::error_code error; std::filesystem::file_size(path, error) > 2'000'000'000 && !error)
    throw refusal("a text file can have at most 2 GB");

  std::string content = to_utf8(read_bytes(path));
  if (content.find('\0') != std::string::npos)
    throw refusal("it is not a text file");
  unify_line_ends(content);
  return plain_characters(std::move(content));
}

std::string plain_characters(std::string text)
{
  if (is_ascii(text))
    return text;
  // Boost's search is too slow for a large file of data, which has few of these.
  const auto replace = [&](const char *old, const char *plain) {
    if (text.find(old) != std::string::npos)
      boost::replace_all(text, old, plain);
  };
  for (const char *invisible : {"\uFEFF", "\u200B"})
    replace(invisible, "");
  for (const char *space : {"\u00A0", "\u2002", "\u2003", "\u2007", "\u2009", "\u202F", "\u3000"})
    replace(space, " ");
  replace("\u2212", "-");
  return text;
}

std::vector<std::string> split_list(const std::string &text, const char separator)
{
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char c : text) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (c == separator && (depth <= 0 || separator == ';'))
      parts.emplace_back();
    else
      parts.back() += c;
  }
  for (std::string &part : parts)
    boost::trim(part);
  if (parts.back().empty())
    parts.pop_back();
  return parts;
}

std::string canonical(const std::string &name)
{
  std::istringstream words(boost::to_lower_copy(name));
  return boost::join(std::vector<std::string>(std::istream_iterator<std::string>(words), {}), " ");
}

std::string suggestion(const std::string &wrong, const std::vector<std::string> &known)
{
  const auto distance = [&](const std::string &name) {
    return edit_distance(canonical(wrong), canonical(name));
  };
  const auto nearest = std::min_element(
      known.begin(), known.end(), [&](auto &a, auto &b) { return distance(a) < distance(b); });
  if (nearest != known.end() && distance(*nearest) <= std::max<std::size_t>(2, wrong.size() / 3))
    return "did you mean '" + *nearest + "'?";
  return "known are: " + boost::join(known, ", ");
}

std::string exact_text(const double x)
{
  std::array<char, 32> digits;
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), x).ptr};
}
} // namespace ActiveFlux::internal
