#pragma once

#include <active_flux/simulation/setup.h>

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace ActiveFlux::internal
{
/// The mesh that the parameters describe, before any adaptation.
template <int dim>
struct InitialMesh
{
  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
  int level; ///< Of all its cells.
  std::array<bool, dim> periodic;

  /// Only this tells where a cell lies: the vertices of a
  /// triangulation from Gmsh stay on the straight elements.
  std::shared_ptr<const dealii::Mapping<dim>> mapping;
};

/// The mesh is halved `extra_refinements` more times than the parameters say. Throws an InputError
/// on all ranks if it cannot be built. Unless it `follows_curves`, its cells are straight, as old
/// checkpoints need them.
template <int dim>
InitialMesh<dim> make_mesh(const Parameters &parameters, const Setup<dim> &setup,
                           int extra_refinements, bool follows_curves);
} // namespace ActiveFlux::internal
