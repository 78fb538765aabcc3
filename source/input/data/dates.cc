#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/dates.h>

#include <boost/date_time/gregorian/gregorian_types.hpp>

#include <algorithm>
#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
/// Boost's calendar starts in 1400, but it repeats every 400 years.
int year_in_cycle(const int year)
{
  return 2000 + year % 400;
}

Date without_zone(Date date)
{
  date.offset.reset();
  return date;
}
} // namespace

bool Date::exists() const
{
  return year >= 0 && month >= 1 && month <= 12 && day >= 1 &&
         day <= boost::gregorian::gregorian_calendar::end_of_month_day(year_in_cycle(year), month);
}

long Date::day_number() const
{
  constexpr long days_in_cycle = 146097;
  return boost::gregorian::date(year_in_cycle(year), month, day).day_number() +
         days_in_cycle * (year / 400);
}

double Date::operator-(const Date &other) const
{
  const long whole =
      86400 * (day_number() - other.day_number()) - offset.value_or(0) + other.offset.value_or(0);
  return static_cast<double>(whole) + (seconds - other.seconds);
}

Calendar::Calendar(const std::string &start_date, const std::optional<bool> is_day_first,
                   Warner warn)
    : is_day_first(is_day_first), warn(std::move(warn))
{
  if (start_date.empty())
    return;
  std::vector dates = {Date::scan(start_date).value_or(Date())};
  settle_order(dates);
  if (!dates[0].exists())
    throw InputError("expected a date such as 2021-05-03 23:30 or 2021-05-03T23:30+02:00, but "
                     "found '" +
                     start_date + "'");
  start = dates[0];
}

void Calendar::settle_order(std::vector<Date> &dates) const
{
  std::optional<bool> order = is_day_first;
  const Date *ambiguous = nullptr;
  for (const Date &date : dates) {
    if (date.order == Date::certain || is_day_first)
      continue;
    if (date.has_short_year)
      throw InputError("with a year of two digits, the order of day, month and year is ambiguous; "
                       "if the year comes last, set Data/Date order to day-first or month-first");
    if (!order && std::max(date.day, date.month) > 12)
      order = date.day > 12;
    if (ambiguous == nullptr && date.order == Date::doubtful && date.day != date.month)
      ambiguous = &date;
  }
  if (!order && ambiguous != nullptr)
    throw InputError(text("the date ", ambiguous->day, '/', ambiguous->month, '/', ambiguous->year,
                          " is ambiguous, since the day or the month may come first; set "
                          "Data/Date order to day-first or month-first"));
  for (Date &date : dates)
    if (date.order != Date::certain && !order.value_or(true))
      std::swap(date.day, date.month);
}

std::vector<double> Calendar::times_of(const std::vector<Date> &dates, const std::string &file)
{
  const auto least = [&](const auto &measure) {
    return *std::min_element(dates.begin(), dates.end(),
                             [&](const Date &a, const Date &b) { return measure(a) < measure(b); });
  };
  Date zero = start ? *start : least([&](const Date &date) { return date - dates[0]; });
  // A start without a time zone is read on the file's clock, which may change to summer time.
  if (!zero.offset)
    zero.offset = least([&](const Date &d) { return std::abs(without_zone(d) - zero); }).offset;

  if (!first_zero) {
    first_zero = zero;
    first_file = file;
  } else if (const double shift = zero - *first_zero; std::abs(shift) > 1e-3) {
    const std::string message =
        text("t = 0 is ", std::abs(shift), " s ", shift > 0. ? "later" : "earlier", " in ", file,
             " than in ", first_file,
             start ? ", if dates without a time zone are UTC; add a zone to Data/Start date"
                   : "; set Data/Start date to give them the same start");
    if (start && zero.offset && first_zero->offset)
      throw InputError(message);
    if (warn)
      warn(message);
  }

  std::vector<double> times(dates.size());
  std::transform(dates.begin(), dates.end(), times.begin(),
                 [&](const Date &date) { return date - zero; });
  return times;
}
} // namespace ActiveFlux::internal
