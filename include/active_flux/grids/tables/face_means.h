#pragma once

#include <active_flux/grids/storage.h>
#include <active_flux/grids/tables/skeleton.h>

namespace ActiveFlux::internal
{
/// Integrates a vector field over the faces of a general mesh by Gauss's rule with six points in
/// each direction. That is exact to round-off for a wave of four cells or more.
template <int dim>
class FaceMeans
{
public:
  /// The mesh of the skeleton and the stencils must outlive it.
  FaceMeans(const Skeleton<dim> &skeleton, const Stencils<dim> &stencils);

  /// Sets the mean of the normal component at each face.
  void evaluate(const BulkField<dim> &field, const Array &means) const;

private:
  const Stencils<dim> &stencils;
  std::vector<std::pair<const Shape<dim> *, int>> sides; ///< The first cell of each face.
};
} // namespace ActiveFlux::internal
