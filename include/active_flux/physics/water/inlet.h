#pragma once

#include <active_flux/base/components.h>
#include <active_flux/base/values.h>

#include <vector>

namespace ActiveFlux::internal
{
/// What Model::share_discharge gives for water. The inlet has one level: that which holds the water
/// of its cells, or the critical one if that is higher. Each face gets a part in proportion to its
/// conveyance, depth^(5/3).
class InletSection
{
public:
  /// `bed` is the number of that component, if the states are so long.
  InletSection(double gravity, std::size_t bed, const std::vector<Components> &cells,
               const std::vector<double> &widths);

  /// The depth and the discharge per width at each face, for a `total` discharge.
  std::vector<Values<2>> operator()(double total) const;

private:
  /// Of a power of the depth, across the inlet.
  double integral(double level, double power) const;

  /// The level at which that integral has the `wanted` value.
  double level_with(double power, double wanted) const;

  double gravity;
  std::vector<double> widths;
  std::vector<double> heights; ///< Above the lowest bed, so that a trickle keeps its digits.
  std::size_t lowest;          ///< The face with that bed.
  double level_of_cells;
};
} // namespace ActiveFlux::internal
