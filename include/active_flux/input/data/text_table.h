#pragma once

#include <active_flux/input/data/data_file.h>
#include <active_flux/input/data/header.h>

namespace ActiveFlux::internal
{
/// The columns of a text, as people, spreadsheets and agencies save it.
struct TextTable
{
  /// Finds the separator and the header by itself. Throws an InputError that names the line.
  TextTable(std::string_view content, const DataOptions &options);

  struct Column
  {
    int number;       ///< From 1.
    std::string name; ///< From the main line of the header, or from the user; may be empty.
    std::vector<double> values = {};     ///< NaN where there is no number.
    std::vector<std::string> texts = {}; ///< The fields, unless this is a column of numbers.
    bool has_numbers = false, has_dates = false;
    std::string fault = {}; ///< Names the first entry that is neither a number nor missing.
  };
  using Columns = std::vector<const Column *>;

  /// The name of a column in one line of the header.
  const std::string &name_in(const std::size_t line, const Column &column) const
  {
    return header.lines.empty() ? column.name : header.lines[line].names[column.number - 1];
  }

  /// Without those that are empty or named `-`, and the unnamed one that counts the rows.
  std::vector<Column> columns;

  std::vector<std::uint32_t> lines; ///< For each row.
  TableHeader header;               ///< Empty if the user has named the columns.
  bool has_given_names;

private:
  void name_columns(const std::vector<std::string> &given, const TableFormat &format);
};

/// Whether each value is one more than the one before.
bool counts_by_one(const TextTable::Column &column);
} // namespace ActiveFlux::internal
