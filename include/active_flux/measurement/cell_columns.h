#pragma once

#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// Named numbers that each cell has beside its state, such as maxima over time.
struct CellColumns
{
  /// What a column of times holds for an event that has not happened, or whose time is unknown.
  static constexpr double no_time = -1.;

  std::vector<std::string> names;
  std::vector<std::vector<double>> values; ///< For each name, and each cell of the layout.
  std::vector<bool> are_times = {};
};
} // namespace ActiveFlux::internal
