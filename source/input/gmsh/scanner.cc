#include <active_flux/base/exceptions.h>
#include <active_flux/input/gmsh/scanner.h>
#include <active_flux/input/text.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>

namespace ActiveFlux::internal
{
namespace
{
constexpr auto not_found = std::string::npos;
constexpr std::string_view header_mark = "$MeshFormat";

bool is_white_space(const char c)
{
  return c == ' ' || (c >= '\t' && c <= '\r');
}

/// The start of a word, fit for a message.
std::string excerpt(const std::string_view word)
{
  std::string start(word.substr(0, 24));
  std::replace_if(
      start.begin(), start.end(), [](const char c) { return c < ' ' || c > '~'; }, '?');
  return '\'' + start + '\'';
}

/// Throws for the files that are most often taken for a Gmsh mesh, by how they start.
void refuse_other_formats(const std::string &bytes)
{
  const std::pair<std::string_view, const char *> signatures[] = {
      {"\x1F\x8B", "it is compressed; unpack it with gunzip"},
      {"PK\x03\x04", "it is a zip archive"},
      {"version https://git-lfs", "it is a pointer of Git LFS; fetch the mesh with git lfs pull"},
      {"(0 ", "it is in Fluent's format"},
      {"(1 ", "it is in Fluent's format"},
      {"(2 ", "it is in Fluent's format"}};
  for (const auto &[signature, cause] : signatures)
    if (bytes.compare(0, signature.size(), signature) == 0)
      throw InputError(text("this is no Gmsh mesh: ", cause));
}

bool announces_binary(const std::string &bytes)
{
  const std::size_t header = bytes.find(header_mark);
  std::istringstream words(header == not_found ? "" : bytes.substr(header, 80));
  std::string mark, version, file_type;
  return words >> mark >> version >> file_type && file_type == "1";
}

/// Text in any encoding becomes UTF-8.
std::string content_of(const std::filesystem::path &path, std::string bytes)
{
  refuse_other_formats(bytes);
  const auto is_plain = [](const char c) { return is_white_space(c) || (c >= ' ' && c <= '~'); };
  if (announces_binary(bytes) || std::all_of(bytes.begin(), bytes.end(), is_plain))
    return bytes;
  try {
    return read_text_file(path);
  } catch (const InputError &) {
    return bytes;
  }
}

/// Also reads what only C and Fortran write, such as +1.5D-3.
template <class T>
std::errc convert(std::string_view digits, T &value)
{
  if (digits.size() > 1 && digits[0] == '+' && digits[1] != '-')
    digits.remove_prefix(1);
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
  if (end == digits.end())
    return error;
  if (std::is_integral_v<T> || (*end != 'D' && *end != 'd'))
    return std::errc::invalid_argument;
  std::string respelled(digits);
  respelled[end - digits.begin()] = 'e';
  return convert(respelled, value);
}
} // namespace

template <class T>
T GmshScanner::written()
{
  const std::string_view digits = required_word();
  T value = {};
  const std::errc error = convert(digits, value);
  if (error == std::errc::result_out_of_range)
    refuse("the number " + excerpt(digits) + " is out of range");
  if (error != std::errc())
    refuse(text("expected a ", std::is_integral_v<T> ? "whole " : "", "number in ", section,
                ", but found ", excerpt(digits),
                digits.find(',') != not_found ? " (a decimal comma? Numbers take a point)" : ""));
  return value;
}

template <class T>
T GmshScanner::stored()
{
  if (bytes.size() - position < sizeof(T))
    refuse_end();
  std::array<char, sizeof(T)> raw;
  std::memcpy(raw.data(), &bytes[position], sizeof(T));
  position += sizeof(T);
  if (swaps_bytes)
    std::reverse(raw.begin(), raw.end());
  T value;
  std::memcpy(&value, raw.data(), sizeof(T));
  return value;
}

GmshScanner::GmshScanner(const std::filesystem::path &path, std::string raw_bytes)
    : bytes(content_of(path, std::move(raw_bytes)))
{
  if (std::all_of(bytes.begin(), bytes.end(), is_white_space))
    throw InputError("the file is empty");
  if (position = bytes.find(header_mark); position != not_found)
    read_header();
  else if (position = bytes.find("$NOD"); position != not_found)
    position = std::min(position, bytes.find("$PhysicalNames"));
  else
    throw InputError(text("this is no Gmsh mesh: it has no $MeshFormat, and starts with ",
                          excerpt(bytes),
                          " (a .geo file must be meshed first, with gmsh -2 or -3)"));
}

void GmshScanner::read_header()
{
  section = header_mark;
  position += section.size();
  const auto version = written<double>();
  if (version >= 1. && version < 3.)
    format = GmshFormat::v2; // Its forerunner 1.4 has the same layout.
  else if (version == 4. || version == 4.1)
    format = version == 4. ? GmshFormat::v4_0 : GmshFormat::v4_1;
  else
    refuse(text("the format ", version, " is not supported; save the mesh as 2.2 or 4.1"));

  const bool is_binary = written<int>() == 1;
  const int size = written<int>();
  if (is_binary) {
    if (size != 8 && !(size == 4 && format == GmshFormat::v4_1))
      refuse(text("the file has numbers of ", size, " bytes; save it as text"));
    line();
    has_converted_line_ends = bytes.compare(position - 2, 2, "\r\n") == 0;
    word_size = size;
    const auto one = stored<std::uint32_t>();
    swaps_bytes = one == 1U << 24;
    if (one != 1 && !swaps_bytes)
      refuse("the header says that the file is binary, but it is not");
  }
  skip_section();
}

std::string GmshScanner::enter_section()
{
  section = word();
  if (!section.empty() && section[0] != '$')
    refuse("expected a section such as $Nodes, but found " + excerpt(section));
  if (is_binary() && !section.empty())
    line();
  return section;
}

std::string GmshScanner::end_mark() const
{
  return (section == "$NOD" || section == "$ELM" ? "$END" : "$End") + section.substr(1);
}

void GmshScanner::leave_section()
{
  const std::string_view last = word();
  if (last == end_mark())
    return;
  if (position == bytes.size())
    refuse_end();
  refuse(text("expected ", end_mark(), ", but found ", excerpt(last),
              last[0] == '$' ? "" : "; the section holds more than it announces"));
}

void GmshScanner::skip_section()
{
  const std::size_t end = bytes.find(end_mark(), position);
  if (end == not_found)
    refuse(text("the section ", excerpt(section), " has no end; is the file truncated?"));
  position = end + end_mark().size();
}

std::int64_t GmshScanner::integer()
{
  return is_binary() ? stored<std::int32_t>() : written<std::int32_t>();
}

double GmshScanner::real()
{
  return is_binary() ? stored<double>() : written<double>();
}

std::uint64_t GmshScanner::count()
{
  if (!is_binary())
    return written<std::uint64_t>();
  return word_size == 8 && format != GmshFormat::v2 ? stored<std::uint64_t>()
                                                    : stored<std::uint32_t>();
}

std::uint64_t GmshScanner::tag()
{
  return is_binary() && format == GmshFormat::v4_0 ? stored<std::uint32_t>() : count();
}

void GmshScanner::skip_integers(std::uint64_t n)
{
  for (; n > 0; --n)
    integer();
}

// Gmsh writes the bounds of an empty entity with digits that lie beyond the largest double.
void GmshScanner::skip_reals(std::uint64_t n)
{
  for (; n > 0; --n)
    if (is_binary())
      real();
    else
      required_word();
}

std::uint64_t GmshScanner::count_on_own_line()
{
  const auto n = written<std::uint64_t>();
  line();
  return n;
}

std::string GmshScanner::line()
{
  const std::size_t begin = position;
  const std::size_t end = bytes.find_first_of("\r\n", begin);
  if (end == not_found)
    refuse_end();
  position = end + (bytes.compare(end, 2, "\r\n") == 0 ? 2 : 1);
  return bytes.substr(begin, end - begin);
}

std::string_view GmshScanner::word()
{
  const auto begin = std::find_if_not(bytes.begin() + position, bytes.end(), is_white_space);
  const auto end = std::find_if(begin, bytes.end(), is_white_space);
  position = end - bytes.begin();
  return std::string_view(bytes).substr(begin - bytes.begin(), end - begin);
}

std::string_view GmshScanner::required_word()
{
  const std::string_view next = word();
  if (!next.empty() && next[0] == '$')
    refuse(text(section, " ends before all that it announces"));
  if (position == bytes.size())
    refuse_end();
  return next;
}

void GmshScanner::refuse(const std::string &cause) const
{
  if (is_binary())
    throw InputError(text("byte ", position, ": ", cause,
                          has_converted_line_ends
                              ? " (the file is binary, but its line ends were converted as if it "
                                "were text)"
                              : ""));
  const auto line_ends = [&](const char end) {
    return std::count(bytes.begin(), bytes.begin() + position, end);
  };
  throw InputError(
      text("line ", 1 + line_ends(bytes.find('\n') == not_found ? '\r' : '\n'), ": ", cause));
}

void GmshScanner::refuse_end() const
{
  refuse("the file ends within " + section + "; is it truncated?");
}
} // namespace ActiveFlux::internal
