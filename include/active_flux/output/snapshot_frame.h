#pragma once

#include <array>
#include <map>
#include <string>

namespace ActiveFlux
{
/// The origin and the units of snapshots, which have single precision. A true position
/// is `origin + scale * point`, and a true value is `scale_of(variable) * value`.
struct SnapshotFrame
{
  std::array<double, 3> origin = {0., 0., 0.};
  std::array<double, 3> scale = {1., 1., 1.};
  std::map<std::string, double> value_scales; ///< Of the variables for which it is not 1.

  /// Whether some cells of the latest snapshot are too small for single precision even so.
  bool loses_cells = false;

  double scale_of(const std::string &variable) const
  {
    const auto found = value_scales.find(variable);
    return found == value_scales.end() ? 1. : found->second;
  }

  double coordinate(const int d, const double x) const { return (x - origin[d]) / scale[d]; }
};

namespace internal
{
/// Lines that tell the user how the files differ from the solution; none if they do not.
std::string describe(const SnapshotFrame &frame, int dim);
} // namespace internal
} // namespace ActiveFlux
