#pragma once

#include <active_flux/base/array.h>
#include <active_flux/grids/blocks/rows.h>
#include <active_flux/levels/levels.h>

namespace ActiveFlux::internal
{
/// The cells of a level that a rank holds although they are no leaves, so that each stencil finds
/// equal cells around it. They lie in a coarser leaf, or hold finer ones. A ghost is filled
/// from its parent or its children, which may be ghosts too.
template <int dim>
class LevelGhosts
{
public:
  /// Looks among some `cells` of a level. The rows must have their nodes, and those of their
  /// parents or children.
  LevelGhosts(const Levels<dim> &levels, int level, const Region<dim> &cells,
              const Rows<dim> &rows);

  /// Gives each cell in a leaf the value of its parent.
  void copy_parents(const Array &values) const;

  /// Gives each refined cell the mean of its children.
  void average_children(const Array &values) const;

  /// Gives all ghosts the centres of the reconstruction, and those in leaves its points too.
  void fill_nodes(const Array &values, const Array &centres) const;

  /// A slot, and its number among the `n_subnodes` of a parent.
  struct Target
  {
    int slot, subnode;
  };

  /// A coarser cell with ghosts in it. Their points and then their cells are among the `targets`.
  struct Parent
  {
    CellNodes<dim> nodes;
    int first_point, first_cell, end;
    bool is_leaf;
  };

  struct Refined
  {
    int slot, centre; ///< Its own, and that of the vertex in its middle.
    std::array<int, n_kinds<dim>> children;
  };

  std::vector<Parent> parents;
  std::vector<Target> targets;
  std::vector<Refined> refined;

private:
  void list_parents(const Levels<dim> &levels, int level, const Region<dim> &cells,
                    const Rows<dim> &rows);
  void list_refined(int level, const Region<dim> &cells, const Rows<dim> &rows);
};

/// The mean of the numbers in a power of two of slots.
template <std::size_t n>
double mean_of(const Array &values, const std::array<int, n> &slots, const int c)
{
  std::array<double, n> sums;
  unroll<n>([&](const int i) { sums[i] = values(slots[i], c); });
  for (std::size_t half = n / 2; half > 0; half /= 2)
    for (std::size_t i = 0; i < half; ++i)
      sums[i] += sums[i + half];
  return sums[0] / n;
}
} // namespace ActiveFlux::internal
