#pragma once

#include <active_flux/discretization/read_mesh.h>

#include <deal.II/lac/la_parallel_vector.h>

namespace ActiveFlux::internal
{
using GhostedVector = dealii::LinearAlgebra::distributed::Vector<double>;

/// A vector of zeros with the entries of a state at all places that this rank sees.
template <int dim>
GhostedVector ghosted_zeros(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout)
{
  const Topology<dim> &topology = *layout.topology;
  if (topology.ranks.size == 1)
    return GhostedVector(layout.n_dofs());
  std::vector<dealii::types::global_dof_index> entries;
  CellDofs<dim> dofs(dof_handler, layout);
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (!cell->is_artificial()) {
      dofs.read(cell);
      for (int node = 0; node < dofs.n_nodes; ++node)
        for (int c = 0; c < layout.n_components && !dofs.is_owned(node); ++c)
          entries.push_back(dofs(node, c));
    }
  std::sort(entries.begin(), entries.end());
  dealii::IndexSet owned(layout.n_components * (topology.n_points + topology.n_cells));
  dealii::IndexSet ghosts(owned.size());
  owned.add_range(dofs.first_owned, dofs.first_owned + dofs.n_owned);
  ghosts.add_indices(entries.begin(), std::unique(entries.begin(), entries.end()));
  return {owned, ghosts, dof_handler.get_triangulation().get_communicator()};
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
