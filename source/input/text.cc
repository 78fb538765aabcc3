#include <active_flux/base/exceptions.h>
#include <active_flux/input/text.h>

#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <array>
#include <charconv>
#include <cstring>
#include <fstream>
#include <numeric>

namespace ActiveFlux::internal
{
namespace
{
namespace conv = boost::locale::conv;

template <class Unit>
std::string decode(const std::string &bytes, const bool big_endian, const std::size_t width)
{
  std::basic_string<Unit> units(bytes.size() / width, 0);
  for (std::size_t i = 0; i < units.size() * width; ++i) {
    const std::size_t shift = 8 * (big_endian ? width - 1 - i % width : i % width);
    units[i / width] |= static_cast<Unit>(Unit{static_cast<unsigned char>(bytes[i])} << shift);
  }
  return conv::utf_to_utf<char>(units);
}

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

std::string to_utf8(std::string bytes)
{
  // A parameter file starts with a byte-order mark or an ASCII character.
  const auto is_zero = [&](const std::size_t i) { return i < bytes.size() && bytes[i] == 0; };
  if (is_zero(0) && is_zero(1))
    return decode<char32_t>(bytes, true, 4);
  if (is_zero(2) && is_zero(3))
    return decode<char32_t>(bytes, false, 4);
  if (is_zero(0) || boost::starts_with(bytes, "\xFE\xFF"))
    return decode<char16_t>(bytes, true, 2);
  if (is_zero(1) || boost::starts_with(bytes, "\xFF\xFE"))
    return decode<char16_t>(bytes, false, 2);
  if (is_ascii(bytes))
    return bytes;
  try {
    return conv::utf_to_utf<char>(bytes, conv::stop);
  } catch (const conv::conversion_error &) {
    const bool has_mark = boost::starts_with(bytes, "\xEF\xBB\xBF");
    return decode<char16_t>(bytes.substr(has_mark ? 3 : 0), false, 1);
  }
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
  std::string content = to_utf8(read_bytes(path));
  if (content.find('\0') != std::string::npos)
    throw InputError(text("cannot read ", path.string(), ": it is not a text file"));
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
