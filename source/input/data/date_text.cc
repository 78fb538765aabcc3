#include <active_flux/input/data/dates.h>

#include <boost/date_time/gregorian/greg_month.hpp>

#include <algorithm>
#include <charconv>
#include <map>

namespace ActiveFlux::internal
{
namespace
{
/// Takes the parts of a date off a text, one after the other.
struct DateScanner
{
  std::string_view rest;

  /// Takes one of these characters.
  bool accept(const std::string_view marks)
  {
    const bool is_next = !rest.empty() && marks.find(rest[0]) != std::string_view::npos;
    rest.remove_prefix(is_next ? 1 : 0);
    return is_next;
  }

  bool skip(const std::string_view marks)
  {
    const std::size_t size = rest.size();
    while (accept(marks)) {
    }
    return rest.size() < size;
  }

  std::size_t n_digits() const
  {
    return std::min(rest.find_first_not_of("0123456789"), rest.size());
  }

  /// Takes up to `most` digits, and returns -1 if there are none.
  int number(const std::size_t most)
  {
    int x = -1;
    const std::size_t n = std::min(most, n_digits());
    std::from_chars(rest.data(), rest.data() + n, x);
    rest.remove_prefix(n);
    return x;
  }

  /// Takes letters, and returns them as capitals.
  std::string word()
  {
    std::string letters;
    for (; !rest.empty() && std::isalpha(static_cast<unsigned char>(rest[0])) != 0;
         rest.remove_prefix(1))
      letters += static_cast<char>(std::toupper(rest[0]));
    return letters;
  }

  /// Takes the English name of a month, or its first three letters. Returns -1 for other words.
  int named_month()
  {
    const std::string name = word();
    for (unsigned short month = 1; month <= 12 && name.size() >= 3; ++month)
      if (DateScanner{boost::gregorian::greg_month(month).as_long_string()}.word().rfind(name, 0) ==
          0)
        return month;
    return -1;
  }

  bool read_day(Date &date)
  {
    const std::size_t n = n_digits();
    if (n >= 8) {
      date.year = number(4);
      date.month = number(2);
      date.day = number(2);
      return true;
    }
    const int first = n > 0 ? number(4) : named_month();
    const std::string_view mark = rest.substr(0, 1);
    if (first < 0 || n == 3 || !accept("-/. "))
      return false;
    const bool is_named = n_digits() == 0;
    const int second = is_named ? named_month() : number(2);
    if (second < 0 || (mark == " " && n > 0 && !is_named) ||
        !(mark == " " ? skip(", ") : accept(mark)))
      return false;
    const std::size_t n_last = n_digits();
    const int last = number(4);
    if (n == 4) {
      date.year = first;
      date.month = second;
      date.day = last;
      return n_last == 1 || n_last == 2;
    }
    date.day = n > 0 ? first : second;
    date.month = n > 0 ? second : first;
    date.has_short_year = n_last == 2;
    date.year = last + (n_last == 4 ? 0 : last < 69 ? 2000 : 1900);
    if (n > 0 && !is_named)
      date.order = mark == "." ? Date::dotted : Date::doubtful;
    return n_last == 2 || n_last == 4;
  }

  /// Only ISO 8601's forms may leave out the colons or the minutes.
  bool read_clock(Date &date, const bool needs_colon)
  {
    int hour = number(2);
    const bool has_colon = accept(":");
    const int minute = has_colon || n_digits() > 1 ? number(2) : 0;
    const int second = accept(":") || n_digits() > 1 ? number(2) : 0;
    double fraction = 0.;
    if (has_colon && rest.substr(0, 1) == ".")
      rest.remove_prefix(
          std::from_chars(rest.begin(), rest.end(), fraction, std::chars_format::fixed).ptr -
          rest.begin());

    DateScanner ahead = *this;
    ahead.skip(" ");
    if (const std::string half = ahead.word(); (half == "AM" || half == "PM") && hour <= 12) {
      hour = hour % 12 + (half == "PM" ? 12 : 0);
      *this = ahead;
    }
    date.has_clock = true;
    date.seconds = 3600. * hour + 60. * minute + second + fraction;
    return (has_colon || !needs_colon) && std::min({hour, minute, second}) >= 0 && minute < 60 &&
           second <= 60 && date.seconds <= 86400.;
  }

  /// Takes all the rest, which may be nothing.
  bool read_zone(Date &date)
  {
    static const std::map<std::string, int> hours_of_zones = {
        {"Z", 0},    {"UTC", 0},  {"GMT", 0},   {"BST", 1},   {"CET", 1},  {"CEST", 2}, {"AST", -4},
        {"ADT", -3}, {"EST", -5}, {"EDT", -4},  {"CST", -6},  {"CDT", -5}, {"MST", -7}, {"MDT", -6},
        {"PST", -8}, {"PDT", -7}, {"HST", -10}, {"AKST", -9}, {"AKDT", -8}};
    bool is_apart = skip(" ");
    if (const std::string name = word(); !name.empty()) {
      if (hours_of_zones.count(name) == 0)
        return false;
      date.offset = 3600 * hours_of_zones.at(name);
      is_apart = false;
    }
    if (rest.empty())
      return true;
    const int sign = rest[0] == '-' ? -1 : 1;
    if (date.offset.value_or(0) != 0 || !accept("+-"))
      return false;
    const int hours = number(2);
    const bool has_minutes = accept(":") || n_digits() == 2;
    const int minutes = has_minutes ? number(2) : 0;
    date.offset = sign * (3600 * hours + 60 * minutes);
    // After a space, -12 is more likely a value.
    return rest.empty() && (has_minutes || !is_apart) && hours >= 0 && hours <= 14 &&
           minutes >= 0 && minutes < 60;
  }
};
} // namespace

std::optional<Date> Date::scan(const std::string_view text)
{
  DateScanner scanner = {text};
  Date date;
  if (!scanner.read_day(date))
    return std::nullopt;
  const bool is_iso = scanner.accept("Tt") || scanner.n_digits() > 0;
  if (!is_iso)
    scanner.skip(" _");
  if ((is_iso || scanner.n_digits() > 0) && !scanner.read_clock(date, !is_iso))
    return std::nullopt;
  if (!date.has_clock && scanner.rest.find_first_of("+-") == 0 &&
      scanner.rest.find(':') == std::string_view::npos)
    return std::nullopt;
  return scanner.read_zone(date) ? std::optional(date) : std::nullopt;
}

bool Date::is_clock(const std::string_view text)
{
  Date date;
  return DateScanner{text}.read_clock(date, true);
}
} // namespace ActiveFlux::internal
