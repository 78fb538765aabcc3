#pragma once

#include <active_flux/base/components.h>

namespace ActiveFlux::internal
{
/// The mean of `f` over the unit interval, square or cube, by adaptive quadrature that resolves
/// jumps. Noise, or more detail than a bounded effort resolves, gets a rough mean.
///
/// `f` is evaluated no nearer to the boundary than `inset`, so that a jump on it costs nothing.
/// Errors are measured against the larger of the local values and `scale`, for each component.
/// `effort` is a factor on that bound. Beyond 1D, an error of `slack` times the variation in the
/// cell is tolerated too.
///
/// The nodes at which `f` is called have the symmetries of the cell. The test for noise needs
/// others, and calls `probe` there, which is the same function; if it is empty, `f` serves.
template <int dim>
Components unit_cell_mean(const Field<dim> &f, double inset, const Components &scale,
                          double effort = 1., const Field<dim> &probe = {}, double slack = 0.);
} // namespace ActiveFlux::internal
