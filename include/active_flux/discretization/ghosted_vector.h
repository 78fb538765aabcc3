#pragma once

#include <active_flux/discretization/read_mesh.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace ActiveFlux::internal
{
using GhostedVector = dealii::LinearAlgebra::distributed::Vector<double>;

/// A vector of zeros with an entry for every degree of freedom that this rank sees.
template <int dim>
GhostedVector ghosted_zeros(const dealii::DoFHandler<dim> &dof_handler)
{
  if (ranks_of(dof_handler.get_triangulation()).size == 1)
    return GhostedVector(dof_handler.n_dofs());
  dealii::IndexSet relevant;
  dealii::DoFTools::extract_locally_relevant_dofs(dof_handler, relevant);
  return {dof_handler.locally_owned_dofs(), relevant,
          dof_handler.get_triangulation().get_communicator()};
}

/// Sets `vector` to a state as deal.II understands it: with reference means, and with its ghosts.
template <int dim>
void publish(const Layout<dim> &layout, const double *state, GhostedVector &vector)
{
  std::copy_n(state, layout.n_dofs(), vector.begin());
  if (layout.means == Means::physical)
    layout.convert_means(vector.begin(), Means::reference);
  vector.update_ghost_values();
}

template <int dim>
Components values_at(const GhostedVector &vector, const CellDofs<dim> &dofs, const int node,
                     const int n)
{
  Components q(n);
  for (int c = 0; c < n; ++c)
    q[c] = vector(dofs(node, c));
  return q;
}
} // namespace ActiveFlux::internal
