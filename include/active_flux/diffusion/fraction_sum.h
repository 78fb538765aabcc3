#pragma once

#include <active_flux/diffusion/space.h>

namespace ActiveFlux::internal
{
/// A tracer among some whose concentrations add up to one; see operators/fractions.h.
struct Fraction
{
  Array masses;
  Range bounds;
};

/// Fractions with equal diffusivities keep their sum, but the solver and the limiter treat each on
/// its own. This restores the sum within the bounds, and keeps the total of each. The sum may also
/// have suffered in the fluxes through open sides; it returns what each total has gained by that.
/// All ranks must call it.
template <int dim>
std::vector<double> restore_sum(const DiffusionSpace<dim> &space, const Array &fluid,
                                const std::vector<Fraction> &fractions);
} // namespace ActiveFlux::internal
