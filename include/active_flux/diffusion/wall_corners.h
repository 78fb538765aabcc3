#pragma once

#include <active_flux/diffusion/near_cells.h>
#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux::internal
{
/// In a corner between viscous walls, all derivatives run along these walls. The continuity
/// equation would freeze the density there, or drain it for ever beside a moving lid. So a corner
/// takes the mean density of its neighbours on the walls.
template <int dim>
class WallCorners
{
public:
  explicit WallCorners(const NearCells<dim> &cells);

  /// Keeps the velocity and the temperature. A well-balanced law needs its `fields`.
  void follow_neighbours(const ConservationLaw<dim> &law, const Array &fluid,
                         const Array &fields) const;

private:
  struct Corner
  {
    int slot;
    std::vector<int> neighbours;
  };

  std::vector<Corner> corners; ///< The edges of a 3D mesh come before its vertices.
};
} // namespace ActiveFlux::internal
