#pragma once

#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux
{
/// Checks the `waves` of an equation at a state, which is given in primitive variables, along the
/// axes and along an oblique normal. Each wave must be an eigenvector of the Jacobian with its
/// speed, the speeds must ascend, and `split` must undo `join`. Throws an InputError that says
/// which wave is wrong, or that the equation has no `waves`.
///
/// Choose a state in which no component is zero, since that hides missing terms.
template <int dim>
void check_waves(const ConservationLaw<dim> &law, const Components &primitive);
} // namespace ActiveFlux
