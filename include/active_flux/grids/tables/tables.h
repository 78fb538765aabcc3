#pragma once

#include <active_flux/discretization/ghost_points.h>
#include <active_flux/grids/storage.h>
#include <active_flux/grids/tables/skeleton.h>

namespace ActiveFlux::internal
{
/// The storage of any mesh of quadrilaterals. The components of a state lie side by side.
class Tables : public GridStorage<2>
{
public:
  /// `wall_sign` gives the sign that a scalar has beyond a wall. Throws an InputError if the mesh
  /// and the boundary conditions disagree about periodicity.
  Tables(const Layout<2> &layout, const Boundaries<2> &boundaries,
         const Skeleton::WallSign &wall_sign, Derivatives derivatives);

  Array allocate(Places places, int n_components) override;
  Array centres_of(const Array &values) const override;
  void equalise_copies(double *state) override;
  void constrain(const Array &values) const override;

  Stencils stencils;
  std::array<std::vector<double>, 2> coordinates; ///< Of the points and cells, by their slots.

private:
  void list_places(const Skeleton &skeleton);
  void list_ghosts(const Skeleton &skeleton);
  void list_boundary(const Skeleton &skeleton);

  std::vector<std::pair<int, int>> copies; ///< Points, each with the one that it repeats.
  std::vector<Skeleton::Hanging> hanging;
  GhostPoints ghost_points;
  GhostExchange fetch_masters;
};
} // namespace ActiveFlux::internal
