#pragma once

#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// Named numbers that each cell has beside its state, such as maxima over time.
struct CellColumns
{
  std::vector<std::string> names;
  std::vector<std::vector<double>> values; ///< For each name, and each cell of the layout.
};
} // namespace ActiveFlux::internal
