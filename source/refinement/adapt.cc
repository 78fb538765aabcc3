#include <active_flux/discretization/read_mesh.h>
#include <active_flux/refinement/refinement.h>
#include <active_flux/refinement/transfer.h>

namespace ActiveFlux
{
template <int dim>
std::vector<double> adapt(dealii::Triangulation<dim> &mesh, dealii::DoFHandler<dim> &dof_handler,
                          Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
                          const Range &bounds)
{
  const Means means = layout.means;
  std::vector<double> entries(state, state + layout.n_dofs());
  if (means == Means::reference)
    layout.convert_means(entries.data(), Means::physical);

  internal::transfer(mesh, dof_handler, layout, law, {entries, bounds}, [&] {
    dof_handler.distribute_dofs(dof_handler.get_fe_collection());
    layout = internal::read_and_sort(dof_handler, layout.paths, layout.topology->placement);
    layout.means = means;
  });

  if (means == Means::reference)
    layout.convert_means(entries.data(), Means::reference);
  return entries;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<double> adapt(dealii::Triangulation<dim> &, dealii::DoFHandler<dim> &,      \
                                     Layout<dim> &, const ConservationLaw<dim> &, const double *,  \
                                     const Range &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
