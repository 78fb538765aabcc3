#pragma once

#include <active_flux/input/data/table_format.h>

namespace ActiveFlux::internal
{
/// The lines above the rows of a table that have a field for each column; see doc/data.md.
struct TableHeader
{
  struct Line
  {
    std::vector<std::string> names;
    std::string text;
  };

  TableHeader() = default;

  /// `above` are the records before the first row.
  TableHeader(const std::vector<std::string_view> &above, std::string_view first_row,
              const TableFormat &format);

  std::vector<Line> lines; ///< From the bottom up. A column answers to its name in each of them.
  std::size_t main = 0;    ///< The line whose names choose the position.
  std::size_t rival = 0;   ///< A line that might as well choose it, or else `main`.

  /// Whether a line that starts with a time lacks one name, which may be that of a row counter.
  bool may_lack_first_name = false;
};
} // namespace ActiveFlux::internal
