#pragma once

#include <active_flux/equations/formula/data.h>
#include <active_flux/input/data/text_table.h>

namespace ActiveFlux::internal
{
/// The grid that the positions in the rows of a table form.
class GridOfRows
{
public:
  /// Throws an InputError if a row has no position, or if the positions are scattered.
  GridOfRows(const TextTable &table, const TextTable::Columns &arguments);

  /// The values of a column, with the first axis fastest. Throws an InputError if a node has no
  /// row, or rows with different values.
  std::vector<double> arrange(const TextTable::Column &column) const;

  std::vector<std::vector<double>> nodes; ///< Along each axis.

private:
  std::string describe(std::size_t node) const;

  const TextTable &table;
  std::vector<std::size_t> node_of_row;
  std::size_t n_nodes = 1;
};
} // namespace ActiveFlux::internal
