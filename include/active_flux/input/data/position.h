#pragma once

#include <active_flux/input/data/row_dates.h>

namespace ActiveFlux::internal
{
/// The columns of a table that are the arguments of a function; see doc/data.md.
struct PositionColumns
{
  /// Throws an InputError if they are ambiguous.
  PositionColumns(const TextTable &table, const RowDates &dates, int n_arguments);

  /// Throws an InputError if they are ambiguous for a function with these values.
  void require_certainty(const TextTable::Column &values) const;

  TextTable::Columns columns;  ///< Without the dates.
  bool ends_with_date = false; ///< Whether the dates are one more argument.

  /// Columns that are no values unless they are asked for, such as the number of a station.
  TextTable::Columns labels;

private:
  bool take_given_names();
  bool needs_dates() const;
  void take_dates();
  void pass_over_counter();

  const TextTable &table;
  const RowDates &dates;
  std::size_t n;
  bool may_be_counter = false;
};
} // namespace ActiveFlux::internal
