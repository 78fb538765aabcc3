#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/ghosted_vector.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/output/cell_record.h>
#include <active_flux/simulation/mesh/make_mesh.h>

namespace ActiveFlux::internal
{
template <class CellIterator>
CellKey key_of(const CellIterator &cell)
{
  if (cell->level() == 0)
    return {static_cast<std::uint32_t>(cell->index()), 0, 0};
  const CellKey parent = key_of(cell->parent());
  constexpr int bits = CellKey::bits_per_level<CellIterator::AccessorType::dimension>;
  return {parent.coarse_cell, parent.level + 1, (parent.path << bits) + parent_corner_of(cell)};
}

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

  /// That of each cell of the layout.
  std::vector<CellKey> keys() const;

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
