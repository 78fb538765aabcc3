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
  /// Builds the mesh, halved `extra_refinements` more times than the parameters say. A box that
  /// adapts gets levels if it `may_have_levels` and the fast path serves the problem.
  Domain(const Parameters &parameters, const Setup<dim> &setup, int extra_refinements,
         bool follows_curves, bool may_have_levels);

  /// Fits the degrees of freedom, the layout and the size of the state to a changed mesh.
  void distribute_dofs();

  /// Whether the cells are the leaves of a box with levels. The Triangulation is then empty.
  bool has_levels() const { return layout.topology->levels != nullptr; }

  /// Gives such a box other leaves, and the state their size.
  void set_levels(std::shared_ptr<const Levels<dim>> levels);

  /// Gives the state the size of the layout.
  void resize_state();

  /// Sets the entries of `target` to the averages and point values of a field.
  Range sample(const Field<dim> &field, double *target, const Sampling &sampling = {}) const;

  dealii::Triangulation<dim> &mesh() const { return *initial.triangulation; }
  const Communicator &ranks() const { return layout.topology->ranks; }

  /// That of each cell of the layout.
  std::vector<CellKey> keys() const;

  InitialMesh<dim> initial;
  bool mesh_adapts; ///< Whether the Triangulation does.
  Placement<dim> placement;

  /// Only a transfer needs a number for each component. Otherwise the element is scalar, which
  /// saves 600 bytes for each cell of a 3D gas.
  dealii::DoFHandler<dim> dof_handler;
  Layout<dim> layout;
  GhostedVector state; ///< Whoever reads its ghosts updates them first.
};
} // namespace ActiveFlux::internal
