#pragma once

#include <active_flux/input/data/records.h>

namespace ActiveFlux::internal
{
/// What most rows of a text look like. A *value* is a number or a date.
struct TableFormat
{
  /// Takes the separator that splits the most lines into equally many fields with two or more
  /// values. Throws an InputError if there are no such lines.
  static TableFormat of(std::string_view content);

  std::size_t width() const { return n_numbers.size(); }
  bool has_dates(const std::size_t c) const { return n_dates[c] > n_numbers[c]; }
  bool has_values(const std::size_t c) const { return n_dates[c] + n_numbers[c] > 0; }

  /// A row may lack the fields after its last value.
  std::size_t least_fields() const;

  /// Whether a line has values where rows have them, in at least half of these columns.
  bool fits(const TextFields &fields) const;

  /// Whether the first column of values has one in this line.
  bool starts_with_value(const TextFields &fields) const;

  /// Whether a line starts with a value, and has no word in place of a number unless it is dated.
  bool fits_with_gaps(const TextFields &fields) const;

  char separator = ' ';
  std::vector<int> n_numbers, n_dates; ///< In each column, among the first lines.
  int n_rows = 0, n_rows_without_words = 0;

private:
  std::size_t first_value() const;
  bool has_value(const TextFields &fields, std::size_t c) const;
};
} // namespace ActiveFlux::internal
