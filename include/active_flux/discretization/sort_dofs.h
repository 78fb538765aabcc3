#pragma once

#include <active_flux/discretization/layout.h>

#include <deal.II/dofs/dof_handler.h>

namespace ActiveFlux
{
/// Renumbers the degrees of freedom in the order that a Stepper needs, and returns that order. The
/// element must be FE_ActiveFlux or an FESystem of it. Call this after every `distribute_dofs`,
/// before any vector is filled. Each rank keeps the range of numbers that it owns.
///
/// The mesh may be serial, distributed with p4est, or shared without artificial cells. Its edges
/// are taken as straight. A periodic mesh that is not a box of equal cells needs
/// `Triangulation::add_periodicity`. A box that is refined in parts takes the general path here;
/// only a Solver gives it the fast one.
template <int dim>
Layout<dim> sort_dofs(dealii::DoFHandler<dim> &dof_handler, Paths paths = Paths::any);
} // namespace ActiveFlux
