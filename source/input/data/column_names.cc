#include <active_flux/input/data/column_names.h>

#include <boost/algorithm/string.hpp>

#include <algorithm>
#include <vector>

namespace ActiveFlux::internal
{
namespace
{
bool is_unit_of_time(const std::string &word)
{
  return is_one_of(word, {"sec", "secs", "second", "seconds", "mins", "minute", "minutes", "hr",
                          "hrs", "hour", "hours", "day", "days"});
}
} // namespace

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

bool is_one_of(const std::string &name, const std::initializer_list<std::string_view> words)
{
  return std::count(words.begin(), words.end(), boost::to_lower_copy(name)) > 0;
}

bool names_time(const std::string &name)
{
  return name == "t" || is_one_of(name, {"time"});
}

bool names_position(const std::string &name)
{
  return names_time(name) || is_one_of(name, {"x", "y", "z", "date"});
}

bool names_duration(const std::string &name)
{
  const std::string first = name.substr(0, name.find('_')), rest = name.substr(first.size());
  return (names_time(first) || is_unit_of_time(first) || is_one_of(first, {"elapsed"})) &&
         (names_unit(rest) || is_one_of(rest, {"_time"}));
}

bool names_counter(const std::string &name)
{
  return is_one_of(name, {"", "unnamed_0", "index", "idx", "id", "no", "nr", "row", "record"});
}

bool names_unit(const std::string &name)
{
  std::vector<std::string> words;
  boost::split(words, name, boost::is_any_of("_0123456789"));
  return std::all_of(words.begin(), words.end(), [](const std::string &word) {
    return is_unit_of_time(word) ||
           is_one_of(word,
                     {"",     "m",     "mm",      "cm",    "km",     "ft",   "in",  "nmi",
                      "feet", "metre", "metres",  "meter", "meters", "masl", "s",   "ms",
                      "min",  "h",     "d",       "yr",    "mo",     "dy",   "mn",  "utc",
                      "kg",   "g",     "t",       "l",     "n",      "j",    "w",   "pa",
                      "hpa",  "kpa",   "mpa",     "bar",   "k",      "c",    "f",   "deg",
                      "degc", "degt",  "degrees", "east",  "north",  "cfs",  "cms", "cumecs"});
  });
}
} // namespace ActiveFlux::internal
