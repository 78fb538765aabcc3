#pragma once

#include <active_flux/input/data/text_table.h>

namespace ActiveFlux::internal
{
/// The columns that together give each row of a table a date; see doc/data.md.
class RowDates
{
public:
  explicit RowDates(const TextTable &table);

  bool exist() const { return !parts.empty(); }
  bool include(const TextTable::Column *column) const;

  /// Whether they tell the time of day too.
  bool have_clock() const { return has_clock; }

  /// The dates as a column of seconds from t = 0. Throws an InputError if one cannot be read.
  TextTable::Column times(Calendar &calendar, const std::string &file) const;

private:
  using Column = TextTable::Column;
  using Names = std::initializer_list<std::string_view>;

  /// The dates are read from a text, to which each part adds its `mark` and its field. A number
  /// gets at least so many `digits`.
  struct Part
  {
    const Column *column;
    const char *mark;
    int digits;
  };

  void find_day();
  void find_clock();
  void find_zone();

  /// Adds the column of numbers that has one of the `names`, or if it follows the last part, one of
  /// the `short_names`, which elsewhere may mean other things.
  bool add_numbers(const char *mark, int digits, Names names, Names short_names = {});

  /// Adds the only one of some columns, or the only one with the name of a date or a time.
  void add_one_of(TextTable::Columns candidates, const char *mark);

  std::string text_of(std::size_t row) const;

  const TextTable &table;
  std::vector<Part> parts;
  bool has_clock = false;
  std::string fault;
};
} // namespace ActiveFlux::internal
