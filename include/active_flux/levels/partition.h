#pragma once

#include <active_flux/levels/region.h>

namespace ActiveFlux::internal
{
/// Shares the cells of a box among ranks by recursive bisection (Berger and Bokhari 1987). Each
/// rank gets a smaller box, and the cells of any level that have their lowest corner in it.
template <int dim>
class Partition
{
public:
  /// One rank has it all.
  Partition() = default;

  /// Each rank gets about as many of the `cells`. `extent` is that of their last level.
  Partition(const Regions<dim> &cells, const Index<dim> &extent, int n_ranks);

  int owner(int level, const Index<dim> &cell) const;

  /// Those of some cells that a rank owns.
  Region<dim> share(Region<dim> cells, int level, int rank) const;

private:
  /// A plane between cells of the last level.
  struct Cut
  {
    int direction, position;
  };

  /// Divides the `cells` in `[begin, end)` among the ranks `[first, last)`.
  void divide(const Regions<dim> &cells, Index<dim> begin, Index<dim> end, int first, int last);

  /// The first index of a level beyond a cut.
  int first_beyond(const Cut &cut, int level) const;

  Region<dim> part(const Region<dim> &cells, int level, const Cut &cut, bool is_upper) const;

  int last_level = 0, n_ranks = 1;
  std::vector<Cut> cuts; ///< Each by the lowest rank beyond it.
};
} // namespace ActiveFlux::internal
