#pragma once

#include <active_flux/levels/levels.h>
#include <active_flux/refinement/criteria/demands.h>

namespace ActiveFlux::internal
{
struct LevelRules
{
  double tolerance;          ///< For the roughness of a cell.
  int buffer;                ///< The most layers of cells that are refined around a rough one.
  std::size_t maximum_cells; ///< Zero for no limit.
};

template <int dim>
struct ChosenLevels
{
  std::shared_ptr<const Levels<dim>> levels;
  Marks marks;
};

/// The next mesh for a state on a layout with levels. No leaf changes by more than one level. All
/// ranks must call this, and get the same result.
template <int dim>
ChosenLevels<dim> choose_levels(const Layout<dim> &layout, const double *state,
                                const Demands<dim> &demands, const LevelRules &rules);
} // namespace ActiveFlux::internal
