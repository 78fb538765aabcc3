#pragma once

#include <active_flux/base/array.h>
#include <active_flux/grids/blocks/rows.h>
#include <active_flux/levels/levels.h>

namespace ActiveFlux::internal
{
/// The cells of a level that a rank holds although they are no leaves, so that each stencil finds
/// equal cells around it. They lie in a coarser leaf, or hold finer ones.
template <int dim>
class LevelGhosts
{
public:
  LevelGhosts() = default;

  /// Looks among some `cells` in the box. The rows must have their nodes, and those of the leaves
  /// that they overlap.
  LevelGhosts(const Levels<dim> &levels, const Regions<dim> &cells, const Rows<dim> &rows);

  /// A cell in a leaf gets the value of that, and a refined one the mean of its children.
  void fill_cells(const Array &values) const;

  /// Gives all these cells the centres of the reconstruction, and the former its points too.
  void fill_nodes(const Array &values, const Array &centres) const;

  /// A slot, and its number among the `n_subnodes` of a leaf.
  struct Target
  {
    int slot, subnode;
  };

  /// A leaf with ghosts in it. Their points and then their cells are among the `targets`.
  struct Parent
  {
    CellNodes<dim> nodes;
    int first_point, first_cell, end;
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
                    const Rows<dim> &rows, std::vector<char> &is_unfilled);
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
