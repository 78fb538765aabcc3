#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/simulation/domain.h>

#include <deal.II/fe/fe_system.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace ActiveFlux::internal
{
template <int dim>
Domain<dim>::Domain(const Parameters &parameters, const Setup<dim> &setup,
                    const int extra_refinements, const bool follows_curves)
    : initial(make_mesh(parameters, setup, extra_refinements, follows_curves)),
      is_adaptive(parameters.refinement.levels > 0), placement{initial.mapping,
                                                               parameters.mesh.geometry},
      dof_handler(mesh())
{
  layout.n_components = setup.law->n_components();
  layout.paths = initial.may_take_fast_path ? Paths::any : Paths::general;
  blaming("Mesh", [&] { distribute_dofs(); });
#ifdef __GLIBC__
  // Refining leaves a third of the mesh's memory in freed pieces, too small for the large arrays.
  malloc_trim(0);
#endif
}

template <int dim>
void Domain<dim>::distribute_dofs()
{
  dof_handler.distribute_dofs(
      dealii::FESystem<dim>(FE_ActiveFlux<dim>(), is_adaptive ? layout.n_components : 1));
  layout = read_mesh(dof_handler, layout.n_components, layout.paths, placement);
  layout.means = Means::physical;
  resize_state();
}

template <int dim>
void Domain<dim>::resize_state()
{
  state.reinit(0);
  GhostedVector zeros = ghosted_zeros(dof_handler, layout);
  state.swap(zeros);
}

template <int dim>
Range Domain<dim>::sample(const Field<dim> &field, double *target, const Sampling &sampling) const
{
  return sample_physical<dim>(layout, field, target, initial.periodic, sampling);
}

template <int dim>
std::vector<CellKey> Domain<dim>::keys() const
{
  std::vector<CellKey> result(layout.n_cells());
  CellDofs<dim> dofs(dof_handler, layout);
  for (const typename dealii::DoFHandler<dim>::cell_iterator &cell :
       dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      dofs.read(cell);
      result[dofs.local(dofs.mean) - layout.average(0)[0]] = key_of(cell);
    }
  return result;
}

template struct Domain<1>;
template struct Domain<2>;
template struct Domain<3>;
} // namespace ActiveFlux::internal
