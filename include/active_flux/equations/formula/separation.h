#pragma once

#include <active_flux/equations/formula.h>

namespace ActiveFlux::internal
{
/// A formula in the time (variable 0), the position (variables 1 to `dim`) and others, written as
///
///     rest + sum over the products of of_position(x) * of_time(t).
///
/// A condition becomes a factor too, so `if(x < 1 && t < 2, 3, 0)` is one product.
struct Separation
{
  struct Product
  {
    Formula of_position, of_time;
  };

  std::vector<Product> products;
  Formula rest;
};

/// If a rest remains, smooth terms stay in it, since they may be in a stiff balance with it.
Separation separate(const Formula &formula, int dim);

/// Whether a formula draws random numbers.
bool has_noise(const Formula &formula);
} // namespace ActiveFlux::internal
