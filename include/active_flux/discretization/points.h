#pragma once

#include <active_flux/base/components.h>

#include <deal.II/base/point.h>

/// Conversions between deal.II's points and ours. `to_values<dim>` takes a point too.
namespace ActiveFlux::internal
{
template <int dim>
Position<dim> to_position(const dealii::Point<dim> &x)
{
  Position<dim> result;
  for (int d = 0; d < dim; ++d)
    result[d] = x[d];
  return result;
}

/// From a Position or from Values.
template <int dim, class Coordinates>
dealii::Point<dim> to_point(const Coordinates &x)
{
  dealii::Point<dim> point;
  for (int d = 0; d < dim; ++d)
    point[d] = x[d];
  return point;
}
} // namespace ActiveFlux::internal
