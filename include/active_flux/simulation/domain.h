#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/ghosted_vector.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/simulation/mesh/make_mesh.h>

namespace ActiveFlux::internal
{
/// The mesh of a simulation, with the state on it. The state holds physical means, so that no step
/// depends on when it was last converted.
template <int dim>
struct Domain
{
  /// Builds the mesh, halved `extra_refinements` more times than the parameters say.
  Domain(const Parameters &parameters, const Setup<dim> &setup, int extra_refinements,
         bool follows_curves);

  /// Fits the degrees of freedom, the layout and the size of the state to a changed mesh.
  void distribute_dofs();

  /// Gives the state the size of the layout.
  void resize_state();

  /// Sets the entries of `target` to the averages and point values of a field.
  Range sample(const Field<dim> &field, double *target, const Sampling &sampling = {}) const;

  dealii::Triangulation<dim> &mesh() const { return *initial.triangulation; }
  const Communicator &ranks() const { return layout.topology->ranks; }

  SolutionView<dim> view() const { return {dof_handler, layout, state}; }

  InitialMesh<dim> initial;
  bool is_adaptive;
  Placement<dim> placement;

  /// Only a transfer needs a number for each component. Otherwise the element is scalar, which
  /// saves 600 bytes for each cell of a 3D gas.
  dealii::DoFHandler<dim> dof_handler;
  Layout<dim> layout;
  GhostedVector state; ///< Whoever reads its ghosts updates them first.
};
} // namespace ActiveFlux::internal
