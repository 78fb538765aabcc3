#pragma once

#include <active_flux/simulation/mesh/element_mesh.h>

#include <deal.II/fe/mapping.h>

/// Mappings of degree 2 for curved meshes. Neighbours agree on the nodes that they share.
namespace ActiveFlux::internal
{
template <int dim>
using SharedMapping = std::shared_ptr<const dealii::Mapping<dim>>;

/// How far a point of a coarse cell, given by the index of that, lies from its straight position.
template <int dim>
using CellBulges = std::function<Values<dim>(int cell, const ReferencePoint &)>;

/// Adds bulges to a straight triangulation, or to any copy or refinement of it.
template <int dim>
SharedMapping<dim> make_bulging_mapping(CellBulges<dim> bulges);

/// Follows the manifolds of a triangulation. Null if those of `coarse` are all flat.
template <int dim>
SharedMapping<dim> make_manifold_mapping(const dealii::Triangulation<dim> &coarse);

/// A copy's transfinite manifolds still point at the original. This points them at the copy, which
/// must not yet be refined.
template <int dim>
void adopt_manifolds(dealii::Triangulation<dim> &copy);
} // namespace ActiveFlux::internal
