#pragma once

#include <active_flux/schemes/path.h>

namespace ActiveFlux::internal
{
/// The boundary conditions of a box, and the halo that they give to a tile.
template <int dim>
class BoxSides
{
public:
  /// Throws an InputError if only one of two opposite sides is periodic.
  explicit BoxSides(const Problem<dim> &problem);

  bool is_periodic(const int direction) const { return periodic[direction]; }

  /// The index inside the box of the place that a periodic halo repeats, or nothing if the place
  /// lies beyond another kind of boundary.
  std::optional<Index<dim>> wrap(int kind, Index<dim> index) const;

  /// The condition at a place on a side. Where two meet, prescribed wins over wall over outflow.
  BoundaryKind condition(int side, int kind, const Index<dim> &index) const;

  /// Calls `f(side, kind, index)` for the points on sides that are not periodic, as far as their
  /// indices lie in `[begin, end)`.
  template <class Function>
  void for_each_point(const Index<dim> &begin, const Index<dim> &end, const Function &f) const
  {
    for (int side = 0; side < 2 * dim; ++side) {
      const int d = side / 2;
      Index<dim> first = begin;
      Index<dim> last = end;
      first[d] = side % 2 * box.n_cells(d);
      last[d] = first[d] + 1;
      if (!periodic[d] && begin[d] <= first[d] && first[d] < end[d])
        for (int kind = 0; kind < cell_kind<dim>; ++kind)
          if (!extends(kind, d))
            for_each_index(first, last, [&](const Index<dim> &index) { f(side, kind, index); });
    }
  }

  /// How one value of a halo follows from others:
  /// `target = parity[component] * source + anchor_weight * anchor`.
  struct Rule
  {
    int kind, target, source;
    int parity;
    int anchor_kind, anchor;
    int anchor_spread; ///< If not zero, the anchor is the mean over the edge with this stride.
    double anchor_weight;
  };

  /// The rules, in order, for a tile whose points on walls equal their images.
  std::vector<Rule> rules_for(const TileFrame<dim> &frame) const;

  void apply(const std::vector<Rule> &rules, Tile<dim> &tile) const;

  /// The sign that a component has beyond a wall normal to `direction`.
  double wall_parity(const int direction, const int component) const
  {
    return parities[n_uniform_parities + direction][component];
  }

private:
  enum UniformParity
  {
    none,
    even,
    odd,
    n_uniform_parities
  };

  Rule rule_for(int side, int distance, int transverse_kind, const Index<dim> &index,
                const TileFrame<dim> &frame) const;

  const Box<dim> &box;
  bool mirrors_outflow;
  std::array<bool, dim> periodic;
  std::array<std::vector<BoundaryKind>, std::size_t{2} * dim> conditions;
  std::array<Components, n_uniform_parities + dim> parities;
};
} // namespace ActiveFlux::internal
