#pragma once

#include <active_flux/equations/formula/data.h>

namespace ActiveFlux::internal
{
class Formula;

/// A call of data with the two arguments t0 + t1 x + t2 y and t3 + t4 x + t5 y.
struct MapCall
{
  std::shared_ptr<const DataFunction> data;
  std::array<double, 6> transform;
};

/// All such calls in a formula whose first two variables are x and y.
std::vector<MapCall> map_calls(const Formula &formula);

/// The times of all series of rasters or profiles that a formula reads, in any order. Its first
/// variable is the time. A series counts if one of its arguments is a + b t.
std::vector<double> times_of_series(const Formula &formula);
} // namespace ActiveFlux::internal
