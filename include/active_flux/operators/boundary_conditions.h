#pragma once

#include <active_flux/equations/wall.h>
#include <active_flux/grids/storage.h>
#include <active_flux/numerics/prescribed_state.h>

namespace ActiveFlux::internal
{
/// The boundary conditions, applied to the arrays of any grid. An array `prescribed` holds the
/// given states at the `prescribed_positions`.
template <int dim>
class BoundaryConditions
{
public:
  /// Beyond an outflow the solution continues as its mirror image or, for the operators that follow
  /// characteristics in 1D, as a constant. Throws an InputError if the law can have no such walls.
  BoundaryConditions(const ConservationLaw<dim> &law, const GridBoundary<dim> &boundary,
                     bool mirrors_outflow);

  std::vector<Position<dim>> prescribed_positions;
  std::vector<unsigned int> prescribed_ids; ///< Of the boundaries that those lie on.

  /// Continues the points and averages beyond the boundary, so that derivatives can be taken.
  void continue_solution(const Array &values) const;

  /// The same for the values at the centres of the cells.
  void continue_centres(const Array &centres, const Array &values) const;

  /// Gives each cell beyond the boundary the state of the one inside, mirrored at a wall.
  void mirror_cells(const Array &values) const;

  /// The same without the mirror.
  void copy_cells(const Array &values) const;

  /// Puts beyond a prescribed boundary the state that a Riemann solver should see there.
  void place_prescribed(const Array &values, const Array &prescribed) const;

  /// Replaces the waves that enter through a prescribed boundary by those of the given states.
  template <class Law>
  void impose(const AdmissibleSet<Law> &set, const Array &values, const Array &prescribed) const
  {
    constexpr int n = Law::n_components;
    for (std::size_t i = 0; i < prescribed_points.size(); ++i) {
      const auto &[slot, side, position] = boundary.points[prescribed_points[i]];
      values.write(slot, to_components(combine_at_boundary(set, to_values<n>(values.read(slot)),
                                                           to_values<n>(prescribed.read(i)),
                                                           boundary.sides[side].normal)));
    }
  }

  /// Calls `f(midpoint, exterior cell)` with the slots of each face on a prescribed boundary.
  template <class Function>
  void for_each_prescribed_face(const Function &f) const
  {
    for (const auto &[face, number] : prescribed_faces)
      f(boundary.points[face.point].slot, face.exterior_cell);
  }

  /// A point on a wall lies on the jump between the solution and its image, and takes their mean.
  void close_walls(const Array &values) const;

  /// Does the same for the fluxes, so that nothing crosses a wall.
  void seal_walls(const Array &fluxes) const;

  /// Sets a number to zero at all faces on the boundary.
  void clear_faces(const Array &numbers) const;

  /// What the fluxes of this rank let out, per time.
  Components outflow(const Array &fluxes) const;

private:
  using Image = typename GridBoundary<dim>::Image;

  void continue_images(const std::vector<Image> &images, const Array &values,
                       const Array *anchors) const;

  const GridBoundary<dim> &boundary;
  bool mirrors_outflow;
  std::vector<std::optional<Mirror<dim>>> walls; ///< For each side.
  std::vector<int> prescribed_points, wall_points;

  /// Each with the number of its midpoint among the prescribed points.
  std::vector<std::pair<typename GridBoundary<dim>::Face, int>> prescribed_faces;
};
} // namespace ActiveFlux::internal
