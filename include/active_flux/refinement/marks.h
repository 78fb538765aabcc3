#pragma once

#include <active_flux/refinement/criteria/demands.h>
#include <active_flux/refinement/refinement.h>

namespace ActiveFlux::internal
{
/// `mark_cells` with further demands.
template <int dim>
Marks set_flags(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
                const ConservationLaw<dim> &law, const double *state, const Refinement &refinement,
                const Demands<dim> &demands);

template <int dim>
void set_periodic(Refinement &refinement, const std::array<bool, std::size_t{dim}> &directions)
{
  refinement.periodic = {directions[0], dim > 1 && directions[1 % dim]};
  refinement.periodic_in_z = dim > 2 && directions.back();
}

/// The shortest edge that a mesh would have on the finest level. All ranks must call this.
template <int dim>
double finest_edge(const dealii::Triangulation<dim> &mesh, const Layout<dim> &layout,
                   const Refinement &refinement);
} // namespace ActiveFlux::internal
