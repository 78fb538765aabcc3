#pragma once

#include <active_flux/discretization/cell_numbers.h>
#include <active_flux/discretization/ghost_points.h>

namespace ActiveFlux::internal
{
/// A point on a periodic seam has a degree of freedom on either side, so the values that cells
/// offer to it do not meet by themselves. All ranks take part in each call.
template <int dim>
class SeamPoints
{
public:
  /// Both arguments must outlive it.
  SeamPoints(const dealii::DoFHandler<dim> &dof_handler, const Topology<dim> &topology);

  /// Gives the points that have no value yet that of their copy in a cell which is at least as
  /// fine. The collector has `n` components, and is shared before and after.
  void complete(PointCollector<dim> &collector, int n) const;

private:
  const Communicator &ranks;
  bool exists;

  /// By the other rank, the points of this one that it has copies of, and the reverse.
  std::map<int, std::vector<std::size_t>> originals, copies;
};
} // namespace ActiveFlux::internal
