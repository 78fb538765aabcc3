#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/simulation/setup.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace ActiveFlux::internal
{
/// The mesh of a simulation, with the state on it.
template <int dim>
struct Domain
{
  using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

  /// Builds the mesh, halved `extra_refinements` more times than the parameters say.
  Domain(const Parameters &parameters, const Setup<dim> &setup, int extra_refinements);

  /// Sets the entries of `target` to the averages and point values of a field.
  Range sample(const Field<dim> &field, double *target) const;

  dealii::Triangulation<dim> mesh;
  dealii::DoFHandler<dim> dof_handler;
  Layout<dim> layout;
  Vector state;
  std::array<bool, dim> periodic;
};

/// Throws an InputError if the mesh would not fit into the memory or deal.II's indices.
template <int dim>
void check_mesh_size(const MeshParameters &parameters, int n_components, int extra_refinements);
} // namespace ActiveFlux::internal
