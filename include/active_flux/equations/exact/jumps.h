#pragma once

#include <active_flux/base/components.h>

#include <vector>

namespace ActiveFlux::internal
{
struct Jump
{
  double x;
  Components left, right;
};

/// What sampling and bisection find out about a function of one variable.
struct Profile
{
  std::vector<Jump> jumps;
  bool is_piecewise_constant = true;
};

Profile find_jumps(const std::function<Components(double)> &f, double lower, double upper,
                   int n_samples = 8192);
} // namespace ActiveFlux::internal
