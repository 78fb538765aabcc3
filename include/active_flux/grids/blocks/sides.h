#pragma once

#include <active_flux/grids/blocks/rows.h>
#include <active_flux/grids/storage.h>

#include <set>

namespace ActiveFlux::internal
{
/// The sides of a box, with the kinds of their conditions. Side `2 d` is the lower one in `d`.
template <int dim>
class BoxSides
{
public:
  /// Throws an InputError if only one of two opposite sides is periodic.
  BoxSides(const Box<dim> &box, const Boundaries<dim> &boundaries);

  std::array<bool, dim> periodic;

  /// The cell inside the box whose width a cell of the halo has.
  int fold(int direction, int level, int cell) const;

  /// Whether any face on a side has a kind of condition.
  bool has(int side, BoundaryKind kind) const { return kinds[side].count(kind) > 0; }
  bool is_one_sided(const int side) const { return internal::is_one_sided(*kinds[side].rbegin()); }

  /// Adds the points and faces that some cells of a level have on the sides, and the images in the
  /// `halo` layers around them.
  void list(int level, const Region<dim> &cells, int halo, const Rows<dim> &rows, int order,
            GridBoundary<dim> &boundary) const;

private:
  /// Where several conditions meet on a side, the last in the order of BoundaryKind wins.
  /// The lowest id with that kind comes with it.
  std::pair<BoundaryKind, unsigned int> condition(int side, const Site<dim> &site) const;

  /// The number of that condition in the list, to which it is added if need be.
  int find_side(int side, const Site<dim> &site, GridBoundary<dim> &boundary) const;

  /// Calls `f(site)` for the points on a side that some cells and `margin` layers around them have.
  template <class Function>
  void for_each_point(int level, const Region<dim> &cells, int margin, int side,
                      const Function &f) const;

  void list_point(int side, const Site<dim> &site, const Rows<dim> &rows, int order,
                  GridBoundary<dim> &boundary) const;

  const Box<dim> &box;
  std::array<std::vector<BoundaryKind>, std::size_t{2} * dim> conditions;
  std::array<std::set<BoundaryKind>, std::size_t{2} * dim> kinds;
};
} // namespace ActiveFlux::internal
