#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/simulation/domain.h>
#include <active_flux/simulation/level_records.h>

#include <deal.II/fe/fe_system.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace ActiveFlux::internal
{
namespace
{
/// The tables along the axes of a level are made anew for each mesh.
constexpr double longest_axis = 1 << 16;

/// Given fields and non-conservative products need each fine face of a coarse cell, which only
/// tables list.
template <int dim>
bool suits_levels(const Parameters &parameters, const ConservationLaw<dim> &law,
                  const int extra_refinements)
{
  if (dim == 1 || !parameters.mesh.is_box() || law.abilities().n_given_fields > 0 ||
      law.abilities().has_product)
    return false;
  const Position<dim> cells = per_direction<dim>(parameters.mesh.cells, "Mesh/Cells");
  return std::ldexp(*std::max_element(cells.begin(), cells.end()),
                    parameters.mesh.global_refinements + extra_refinements +
                        parameters.refinement.levels) <= longest_axis;
}
} // namespace

template <int dim>
Domain<dim>::Domain(const Parameters &parameters, const Setup<dim> &setup,
                    const int extra_refinements, const bool follows_curves,
                    const bool may_have_levels)
    : initial(make_mesh(parameters, setup, extra_refinements, follows_curves)),
      mesh_adapts(parameters.refinement.levels > 0), placement{initial.mapping,
                                                               parameters.mesh.geometry},
      dof_handler(mesh())
{
  layout.n_components = setup.law->n_components();
  layout.paths = initial.may_take_fast_path ? Paths::any : Paths::general;
  const bool wants_levels = may_have_levels && mesh_adapts && initial.may_take_fast_path &&
                            suits_levels(parameters, *setup.law, extra_refinements);
  mesh_adapts = mesh_adapts && !wants_levels;
  blaming("Mesh", [&] { distribute_dofs(); });
  if (wants_levels) {
    set_levels(std::make_shared<Levels<dim>>(
        layout.topology->box.value().extent(cell_kind<dim>), initial.periodic,
        Regions<dim>(parameters.refinement.levels), ranks().size));
    dof_handler.clear();
    mesh().clear();
  }
#ifdef __GLIBC__
  // Refining leaves a third of the mesh's memory in freed pieces, too small for the large arrays.
  malloc_trim(0);
#endif
}

template <int dim>
void Domain<dim>::distribute_dofs()
{
  dof_handler.distribute_dofs(
      dealii::FESystem<dim>(FE_ActiveFlux<dim>(), mesh_adapts ? layout.n_components : 1));
  layout = read_mesh(dof_handler, layout.n_components, layout.paths, placement);
  layout.means = Means::physical;
  resize_state();
}

template <int dim>
void Domain<dim>::set_levels(std::shared_ptr<const Levels<dim>> levels)
{
  layout = lay_out(layout, std::move(levels));
  GhostedVector unset;
  unset.reinit(layout.n_dofs(), true);
  state.swap(unset);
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
  if (has_levels())
    return keys_of_leaves(layout, initial.level);
  std::vector<CellKey> result(layout.n_cells());
  CellDofs<dim> dofs(dof_handler, layout);
  for (const typename dealii::DoFHandler<dim>::cell_iterator &cell :
       dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      dofs.read(cell);
      result[dofs.number_in(layout)] = key_of(cell);
    }
  return result;
}

template struct Domain<1>;
template struct Domain<2>;
template struct Domain<3>;
} // namespace ActiveFlux::internal
