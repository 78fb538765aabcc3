#pragma once

#include <active_flux/base/components.h>
#include <active_flux/base/values.h>

#include <vector>

namespace ActiveFlux::internal
{
/// Model::share_discharge for water. The inlet has one level: that which holds the water of its
/// `cells`, or the critical one if that is higher. Each face gets a part in proportion to its
/// conveyance, depth^(5/3). `bed` is the number of that component, if the states are so long.
std::vector<Values<2>> share_by_conveyance(double gravity, std::size_t bed,
                                           const std::vector<Components> &cells,
                                           const std::vector<double> &widths, double total);
} // namespace ActiveFlux::internal
