#pragma once

#include <active_flux/simulation/setup.h>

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
  bool may_take_fast_path;
};

/// The mesh is halved `extra_refinements` more times than the parameters say. Throws an InputError
/// on all ranks if it cannot be built.
template <int dim>
InitialMesh<dim> make_mesh(const Parameters &parameters, const Setup<dim> &setup,
                           int extra_refinements);
} // namespace ActiveFlux::internal
