#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/fields.h>

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
bool read_whole(const std::string_view digits, double &x)
{
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), x);
  return error == std::errc() && end == digits.end() && std::isfinite(x);
}

/// With a plus, a decimal comma, or Fortran's exponent.
bool read_respelt(std::string_view field, double &x)
{
  if (field.size() > 1 && field[0] == '+' && field[1] != '-')
    field.remove_prefix(1);
  std::array<char, 64> digits;
  if (field.empty() || field.size() > digits.size() || field.back() == ',' || field[0] == ',')
    return false;
  std::transform(field.begin(), field.end(), digits.begin(), [](const char c) {
    return c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  });
  return read_whole({digits.data(), field.size()}, x);
}

/// Such as 12,345.
bool may_group_thousands(std::string_view number)
{
  number.remove_prefix(number[0] == '-' || number[0] == '+' ? 1 : 0);
  const std::size_t comma = number.find(',');
  return number[0] != '0' && comma <= 3 && number.size() == comma + 4 &&
         number.find_first_not_of("0123456789,") == std::string_view::npos;
}
} // namespace

DataField::DataField(const std::string_view field) : is_plain(read_whole(field, value))
{
  if (is_plain || read_respelt(field, value)) {
    kind = number;
    return;
  }
  value = std::numeric_limits<double>::quiet_NaN();
  // Besides the common words, the codes of NDBC's buoys and of the USGS for a gauge without a
  // value.
  for (const std::string_view word :
       {"",    "nan", "-nan", "na",  "n/a", "#n/a", "null", "none", "-",   "--",
        "---", "mm",  "***",  "ice", "eqp", "ssn",  "dis",  "mnt",  "bkw", "rat"})
    if (field.size() == word.size() && boost::iequals(field, word))
      kind = missing;
}

std::string quoted_field(const std::string_view field)
{
  constexpr std::size_t longest = 60;
  return text('\'', field.substr(0, longest), field.size() > longest ? "...'" : "'");
}

void DecimalMarks::note(const std::string_view number, const bool is_plain, const std::size_t line)
{
  if (is_plain && !first_point.empty())
    return;
  const bool has_comma = number.find(',') != std::string_view::npos;
  is_comma_decimal = is_comma_decimal || (has_comma && !may_group_thousands(number));
  std::string &first = has_comma ? first_comma : first_point;
  if (!first.empty() || (!has_comma && number.find('.') == std::string_view::npos))
    return;
  first = text(quoted_field(number), " in line ", line);
  if (!first_point.empty() && !first_comma.empty())
    throw InputError(text(first_point, " has a point, but ", first_comma,
                          " has a comma; use one decimal mark, and do not group thousands"));
}

void DecimalMarks::require_certainty() const
{
  if (!first_comma.empty() && !is_comma_decimal)
    throw InputError(text("the comma of ", first_comma,
                          " is ambiguous: it may be a decimal mark, or group thousands; write a "
                          "decimal point, or leave it out"));
}
} // namespace ActiveFlux::internal
