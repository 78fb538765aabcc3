#pragma once

#include <active_flux/discretization/layout.h>

#include <deal.II/dofs/dof_handler.h>

namespace ActiveFlux
{
/// Renumbers the degrees of freedom in the order that a Stepper needs, and returns that order. The
/// element must be FE_ActiveFlux or an FESystem of it. Call this after every `distribute_dofs`,
/// before any vector is filled.
template <int dim>
Layout<dim> sort_dofs(dealii::DoFHandler<dim> &dof_handler);
} // namespace ActiveFlux
