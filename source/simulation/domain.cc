#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/discretization/sort_dofs.h>
#include <active_flux/simulation/domain.h>

#include <deal.II/fe/fe_system.h>

namespace ActiveFlux::internal
{
template <int dim>
Domain<dim>::Domain(const Parameters &parameters, const Setup<dim> &setup,
                    const int extra_refinements)
    : initial(make_mesh(parameters, setup, extra_refinements)), dof_handler(mesh())
{
  layout.n_components = setup.law->n_components();
  layout.paths = parameters.mesh.fast_path ? Paths::any : Paths::general;
  blaming("Mesh", [&] { distribute_dofs(); });
}

template <int dim>
void Domain<dim>::distribute_dofs()
{
  dof_handler.distribute_dofs(dealii::FESystem<dim>(FE_ActiveFlux<dim>(), layout.n_components));
  layout = sort_dofs(dof_handler, layout.paths);
  layout.means = Means::physical;
  resize_state();
}

template <int dim>
void Domain<dim>::resize_state()
{
  state.reinit(0);
  GhostedVector zeros = ghosted_zeros(dof_handler);
  state.swap(zeros);
}

template <int dim>
Range Domain<dim>::sample(const Field<dim> &field, double *target) const
{
  return ActiveFlux::sample<dim>(layout, field, target, initial.periodic);
}

template struct Domain<1>;
template struct Domain<2>;
} // namespace ActiveFlux::internal
