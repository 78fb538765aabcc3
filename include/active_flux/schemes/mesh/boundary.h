#pragma once

#include <active_flux/schemes/mesh/skeleton.h>
#include <active_flux/schemes/mesh/workspace.h>

namespace ActiveFlux::internal
{
/// The boundary conditions of the general path, applied to the arrays of a Workspace.
class MeshBoundary
{
public:
  MeshBoundary(const Problem<2> &problem, const Skeleton &skeleton, Workspace &work);

  std::vector<Position<2>> prescribed_positions;

  /// Sets the old values beyond the boundary to what a Riemann solver should see there.
  void fill_exterior(const std::vector<Components> &prescribed) const;

  void impose(double *values, const std::vector<Components> &prescribed,
              const Limits &limits) const;

  /// Gives the points on walls the mean of their values and their mirror images.
  void close_walls(double *values) const;

  /// Does the same for the fluxes, so that nothing crosses a curved wall.
  void seal_walls() const;

  /// What the fluxes let out, per time.
  Components outflow() const;

private:
  struct Point
  {
    int slot;
    Skeleton::Condition condition;
    std::size_t number; ///< Among the prescribed positions.
  };

  struct Face
  {
    Point midpoint;
    double area;
    int cell, far_point, exterior_cell, exterior_point;
  };

  Components read(const double *values, int slot) const;
  void write(double *values, int slot, const Components &q) const;

  /// Multiplies the part of a state that a wall leaves as it is by `even`, and the rest by `odd`.
  void weigh(double *values, int slot, const Skeleton::Condition &wall, double even,
             double odd) const;

  const Problem<2> &problem;
  Workspace &work;
  std::vector<int> directions; ///< Of each component; negative for a scalar.
  std::vector<Point> prescribed_points, wall_points;
  std::vector<Face> faces;
};
} // namespace ActiveFlux::internal
