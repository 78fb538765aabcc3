#pragma once

#include <active_flux/base/components.h>

namespace ActiveFlux::internal
{
/// A field that can tell where it is constant. Sampling recognises a Field that holds one, and
/// samples one place for many there.
template <int dim>
struct PiecewiseField
{
  Components operator()(const Position<dim> &x) const { return values(x); }

  Field<dim> values;

  /// Whether it has one value in a closed box. In doubt, it has not.
  std::function<bool(const Position<dim> &lower, const Position<dim> &upper)> is_constant_in;
};
} // namespace ActiveFlux::internal
