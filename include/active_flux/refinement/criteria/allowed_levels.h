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

  /// The finest that any part of a cell on a `level` asks for and permits. It looks at the nodes,
  /// and between them if the initial mesh has few cells. The minimum is to hold for a `duration`.
  LevelRange in_cell(const Shape<dim> &shape, int level, std::size_t n_initial_cells, double time,
                     double duration) const;

private:
  int evaluate(const Rule &rule, const Position<dim> &x, double time) const;
};
} // namespace ActiveFlux::internal
