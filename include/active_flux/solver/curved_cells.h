#pragma once

#include <active_flux/base/communicator.h>

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace ActiveFlux::internal
{
/// A copy of a mapping, or null if it is the linear one.
template <int dim>
std::shared_ptr<const dealii::Mapping<dim>> unless_linear(const dealii::Mapping<dim> &mapping);

/// Under the linear mapping, the flagged cells must have the same shape as their children or their
/// parents together. Throws an InputError if they do not. All ranks must call this.
template <int dim>
void require_straight_refinement(dealii::Triangulation<dim> &mesh, const Communicator &ranks);
} // namespace ActiveFlux::internal
