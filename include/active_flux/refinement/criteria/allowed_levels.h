#pragma once

#include <active_flux/discretization/shape.h>
#include <active_flux/refinement/adaptivity.h>

namespace ActiveFlux::internal
{
/// Levels, counted from the initial mesh. `least` is never above `most`.
struct LevelRange
{
  int least, most;
};

/// Where a mesh must be fine, and where it may be. Wherever two wishes conflict, the finer one
/// wins.
template <int dim>
class AllowedLevels
{
public:
  using Rule = typename Adaptivity<dim>::Rule; ///< Its level is empty for no wish.

  int n_levels = 0; ///< This caps both rules.
  Rule minimum = {}, maximum = {};

  /// Whether all levels are allowed everywhere.
  bool is_trivial() const { return !minimum.level && !maximum.level; }

  /// Throws an InputError, on this rank alone, if a rule gives no number.
  LevelRange at(const Position<dim> &x, double time) const;

  /// The time for which a minimum is to hold, and the length of the whole run.
  struct Period
  {
    double start, duration, run;
  };

  /// For each cell of a layout, which has the `levels`, the finest level that any part of it asks
  /// for in a period, and the finest that any part permits at its start. It looks at the nodes, and
  /// between them if the initial mesh has few cells. All ranks must call this.
  std::vector<LevelRange> in_cells(const Layout<dim> &layout, const std::vector<int> &levels,
                                   std::size_t n_initial_cells, const Period &period) const;

private:
  int evaluate(const Rule &rule, const Position<dim> &x, double time) const;

  /// The finest level of a rule on a lattice in a cell, with so many `intervals` along each side.
  int finest_in(const Rule &rule, const Shape<dim> &shape, int intervals, double time) const;
};
} // namespace ActiveFlux::internal
