#pragma once

#include <active_flux/grids/blocks/blocks.h>

namespace ActiveFlux::internal
{
/// Remembers for how many stages each group of places has been empty, together with the cells
/// around it. The loops of `grid.without_idle` skip the groups that have been so for long enough.
/// A group is a block of a box, or a pack of any other grid.
///
/// A stage gives an empty group zeros, and the same auxiliary values each time. Once all arrays of
/// the Runge-Kutta method hold these, skipping the group changes no bit.
template <int dim>
struct IdlePlaces
{
  /// Two steps, of which at least one has written all arrays.
  static constexpr std::uint8_t enough = 8;

  /// To be called before each stage. The arrays of a new grid hold zeros, so one stage is enough
  /// for them.
  void cover(const std::size_t n_groups) { counts.resize(n_groups, is_new ? enough - 1 : 0); }

  /// To be called instead before a stage that may write anything anywhere.
  void wake_all()
  {
    counts.clear();
    is_new = false;
  }

  /// Counts a further stage.
  void note(const std::size_t group, const bool is_empty)
  {
    counts[group] = is_empty ? std::min<int>(counts[group] + 1, enough + 1) : 0;
  }

  bool skips(const std::size_t group) const { return counts[group] > enough; }

  bool skips_any() const
  {
    return std::find(counts.begin(), counts.end(), enough + 1) != counts.end();
  }

  std::vector<std::uint8_t> counts;
  bool is_new = true;

  /// The blocks of a box that are not skipped.
  std::vector<typename Blocks<dim>::Block> blocks;
  std::vector<typename Blocks<dim>::Strip> strips;
};
} // namespace ActiveFlux::internal
