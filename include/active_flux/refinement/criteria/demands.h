#pragma once

#include <active_flux/refinement/criteria/allowed_levels.h>
#include <active_flux/refinement/criteria/indicator.h>

namespace ActiveFlux::internal
{
/// How far the level that a cell needs must fall below that of its parent before it is coarsened.
constexpr double hysteresis = 0.25;

/// What decides the levels of the cells of a layout, besides the Refinement.
template <int dim>
struct Demands
{
  const Indicator<dim> &indicator;

  /// The roughness that each cell is about to get, or nothing.
  std::vector<double> coming = {};

  /// The levels above the coarsest that each cell may have, or nothing.
  std::vector<LevelRange> allowed = {};

  /// If not, the state does not count, and no cell is coarsened.
  bool follows_state = true;
};

/// What marking has come to, on all ranks.
struct Marks
{
  bool exist = false;
  bool is_limited = false; ///< Whether the limit on the cells has held anything back.
  bool wants_more = false; ///< Whether what is coming or required needs more than one new level.
  double n_cells = 0.;     ///< After the refinement, without coarsening.
};
} // namespace ActiveFlux::internal
