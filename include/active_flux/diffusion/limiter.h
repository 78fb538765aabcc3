#pragma once

#include <active_flux/diffusion/system.h>

namespace ActiveFlux::internal
{
/// Galerkin's method undershoots beside a jump that it does not resolve: it takes from a cold cell,
/// and gives too much to the warm one next to it. Where that would leave a state without internal
/// energy, or a scalar outside of its bounds, the limiter stops the change short, and takes the
/// difference back from the neighbours. What they cannot give is spread over all cells, so the
/// totals are kept. Kucharik, Shashkov and Wendroff (2003) limit a remapping in this way.
template <int dim>
class DiffusionLimiter
{
public:
  DiffusionLimiter(const DiffusionSpace<dim> &space, const BoundaryConditions<dim> &boundary);

  /// Adds an increment to a state that is within the bounds. All ranks must call this.
  void add(const DiffusionSystem<dim> &system, const Increment &increment, const Diffused &state,
           const Range &bounds) const;

private:
  /// These settle the excesses with one sign, -1 or 1, from the `room` that cells have for them.
  void settle_nearby(const Array &values, double sign, const Array &room) const;
  void settle_everywhere(const Array &values, double sign, const Array &room) const;

  const DiffusionSpace<dim> &space;
  Shortfalls notes;
  Array depths;    ///< Of the faces; zero on the boundary.
  Array fractions; ///< Of what its neighbours offer that a cell takes.
  Array given;     ///< What each cell gives in all.
};
} // namespace ActiveFlux::internal
