#pragma once

#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// Turns the total discharge of each `discharge` side into prescribed states. How it is shared
/// depends on the water along the whole side, so every rank knows all faces of these sides, in an
/// order that does not depend on the ranks.
template <int dim>
class Inlets
{
public:
  /// The arguments must outlive it. All ranks must call this.
  Inlets(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
         const BoundaryConditions<dim> &conditions, const Communicator &ranks);

  bool exist() const { return !sides.empty(); }

  /// Notes the averages along the sides, at the start of a step. All ranks must call this.
  void follow(const SplitArray &values);

  /// Sets the depth and the discharge among the prescribed `states`.
  void fill(const Array &states, double time) const;

private:
  /// A prescribed point takes the mean of the faces that it lies on.
  struct Point
  {
    int number;
    Values<dim> normal;
    std::vector<std::size_t> faces;
  };

  struct Side
  {
    std::vector<std::size_t> rows; ///< Of its faces, in the lists of all ranks together.
    std::vector<Position<dim>> midpoints;
    std::vector<double> areas;
    std::vector<Point> points; ///< Those of this rank.

    /// From Model::share_discharge, for the present step.
    std::function<std::vector<Values<2>>(double total)> share;
  };

  const ConservationLaw<dim> &law;
  const Communicator &ranks;
  std::function<double(unsigned int, double)> discharge;
  std::vector<int> own_cells;
  std::map<unsigned int, Side> sides;
};
} // namespace ActiveFlux::internal
