#include <active_flux/discretization/read_mesh.h>
#include <active_flux/discretization/sort_dofs.h>

namespace ActiveFlux
{
template <int dim>
Layout<dim> sort_dofs(dealii::DoFHandler<dim> &dof_handler, const Paths paths)
{
  return internal::read_and_sort<dim>(dof_handler, paths, {});
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Layout<dim> sort_dofs(dealii::DoFHandler<dim> &, Paths);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
