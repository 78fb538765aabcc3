#pragma once

#include <active_flux/discretization/boundary.h>
#include <active_flux/refinement/criteria/indicator.h>

/// What boundaries and sources are about to bring in. All ranks take part in each call.
namespace ActiveFlux::internal
{
template <int dim>
struct Outlook
{
  double time = 0., horizon = 0.; ///< Data are looked at from `time` to `time + horizon`.
  double finest_edge = 0.;        ///< The shortest that the mesh may get.

  /// Set before the first step, when the points on the boundary have not met their data yet.
  Field<dim> initial_state = {};
};

/// A horizon that lasts until the next adaptation, if that comes when the quickest wave has gone a
/// `distance`. Only if waves are far too slow for that does it depend on the `end_time`.
template <int dim>
double horizon_for(const Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
                   const Indicator<dim> &indicator, double distance, double time, double end_time);

/// The roughness that each cell of the layout is about to get; empty if no data can give it any.
/// The cell of a point source is infinitely rough.
/// Data that cannot be evaluated are passed over, since the run may end before it needs them.
template <int dim>
std::vector<double> coming_roughness(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                                     const Boundaries<dim> &boundaries, const double *state,
                                     Indicator<dim> indicator, const Outlook<dim> &outlook);
} // namespace ActiveFlux::internal
