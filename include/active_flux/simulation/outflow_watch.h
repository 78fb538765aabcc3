#pragma once

#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/time/history.h>

#include <deal.II/grid/tria.h>

namespace ActiveFlux::internal
{
/// An `outflow` side does not know the pressure or the level beyond it. This tells the user once if
/// a notable part of the fluid has crossed such sides where that matters.
class OutflowWatch
{
public:
  /// Whether a call to `check` may still warn.
  bool is_curious(const History &history) const
  {
    return !has_warned && history.uncertain_inflow + history.uncertain_outflow > 0.;
  }

  /// `mass` is the larger one of the domain's initial and present mass.
  void check(const History &history, double time, double mass);

private:
  bool has_warned = false;
};

/// In radial geometry, a wave grows as it converges, and the cells next to the axis do not resolve
/// that. An open side that faces the axis from there lets noise grow; see doc/open-sides.md. This
/// tells the user once of such a side.
class AxisWatch
{
public:
  /// All ranks must call this.
  template <int dim>
  void check(const dealii::Triangulation<dim> &triangulation, const ConservationLaw<dim> &law,
             const Boundaries<dim> &boundaries, Geometry geometry);

private:
  bool has_warned = false;
};
} // namespace ActiveFlux::internal
