#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/solver/vectors.h>

namespace ActiveFlux::internal
{
/// The values of a finite element function at the points and then at the centres of a layout, which
/// is that of `own_dofs`. Throws an InputError if the function is not one on that mesh. All ranks
/// must call this.
template <int dim>
std::vector<double> nodal_values(const FieldView<dim> &field,
                                 const dealii::DoFHandler<dim> &own_dofs,
                                 const Layout<dim> &layout);

/// Sets one component of a state to the function that has such values. All ranks must call this.
template <int dim>
void set_component(const std::vector<double> &values, int component,
                   const dealii::DoFHandler<dim> &own_dofs, const Layout<dim> &layout,
                   double *state);
} // namespace ActiveFlux::internal
