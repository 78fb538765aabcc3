#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ActiveFlux::internal
{
/// Columns of numbers, from a text as people and spreadsheets save it.
struct TextTable
{
  /// Finds the separator and the header by itself. Throws an InputError that names the line.
  explicit TextTable(std::string_view content);

  struct Column
  {
    int number;       ///< From 1.
    std::string name; ///< From the header, as an expression can spell it; may be empty.
    std::vector<double> values = {}; ///< NaN where there is no number.
    bool has_numbers = false;
    std::string fault = {}; ///< Names the first entry that is neither a number nor missing.
  };

  /// Without those that are empty, and the unnamed one in which pandas and R count the rows.
  std::vector<Column> columns;

  std::vector<std::uint32_t> lines; ///< For each row.
};
} // namespace ActiveFlux::internal
