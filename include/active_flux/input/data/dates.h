#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ActiveFlux::internal
{
/// A date and a time of day, as a text gives them.
struct Date
{
  /// Nothing unless the whole text has the form of a date. That day need not exist.
  static std::optional<Date> scan(std::string_view text);

  /// Whether the text is a time of day, such as 23:30.
  static bool is_clock(std::string_view text);

  /// Whether this is a day of the Gregorian calendar.
  bool exists() const;

  /// Counts the days of the Gregorian calendar, also before it was introduced.
  long day_number() const;

  /// In seconds. A date without a time zone counts as UTC.
  double operator-(const Date &other) const;

  enum Order
  {
    certain,
    dotted,  ///< 03.05.2021, where the day comes first by custom.
    doubtful ///< 03/05/2021. In both, `day` holds the first number until the order is settled.
  };

  int year = 0, month = 0, day = 0;
  double seconds = 0.;       ///< Since midnight. They may exceed a day.
  std::optional<int> offset; ///< Of the time zone from UTC, in seconds.
  Order order = certain;
  bool has_clock = false, has_short_year = false;
};

/// Turns the dates in the data files of a run into its time; see doc/data.md. All errors are
/// InputErrors.
class Calendar
{
public:
  using Warner = std::function<void(const std::string &)>;

  /// The first two are `Data/Start date`, which may be empty, and `Data/Date order`.
  explicit Calendar(const std::string &start = {}, std::optional<bool> is_day_first = {},
                    Warner warn = {});

  /// Gives all dates of a file the same order of day and month.
  void settle_order(std::vector<Date> &dates) const;

  /// The seconds from t = 0 to each date of a file. Notices if t = 0 differs from file to file.
  std::vector<double> times_of(const std::vector<Date> &dates, const std::string &file);

  bool has_start() const { return start.has_value(); }

private:
  std::optional<Date> start;
  std::optional<bool> is_day_first;
  Warner warn;
  std::optional<Date> first_zero; ///< The date of t = 0 in the first dated file.
  std::string first_file;
};
} // namespace ActiveFlux::internal
