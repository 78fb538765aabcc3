#pragma once

#include <active_flux/discretization/topology.h>
#include <active_flux/levels/partition.h>

namespace ActiveFlux::internal
{
/// Which cells of a box are refined. Those that are present and not refined are the leaves, which
/// make the mesh. Every rank knows them all, at about a byte for each.
///
/// The levels are nested: the parent of a refined cell has only refined cells around it. So leaves
/// that touch differ by one level at most, and a refined cell beside a leaf has only leaves in it.
template <int dim>
class Levels
{
public:
  using Periodic = std::array<bool, std::size_t{dim}>;

  /// `refined` has a region for each level but the last. The leaves are shared among `n_ranks`.
  Levels(const Index<dim> &n_coarse_cells, const Periodic &periodic, Regions<dim> refined = {},
         int n_ranks = 1);

  int size() const { return static_cast<int>(refined.size()) + 1; }
  Index<dim> extent(int level) const;

  /// The cells that a level has.
  Region<dim> present(int level) const;
  Region<dim> leaves(int level) const;
  std::size_t n_leaves() const { return n_leaves_with(refined); }

  /// Their number if other cells were the refined ones.
  std::size_t n_leaves_with(const Regions<dim> &other) const;

  bool is_nested() const;

  /// Some cells of a level, with `layers` more around them in the box, also across periodic sides.
  Region<dim> grown(const Region<dim> &cells, int level, int layers) const;

  // These take cells or places near the box, and know that its periodic sides continue it.
  Region<dim> inside(const Region<dim> &cells, int level) const;
  Region<dim> refined_among(const Region<dim> &places, int level, int kind) const;
  Region<dim> present_among(const Region<dim> &places, int level, int kind) const;
  bool is_on_seam(const Site<dim> &site) const;

  /// The value at a point is that of the finest level which has it, and of one of its periodic
  /// copies. This is that place, and the leaf whose rank owns it. A leaf is only wrapped.
  struct Original
  {
    Site<dim> site;
    Index<dim> leaf;
  };
  Original original_of(Site<dim> site) const;

  const Periodic periodic;
  const Regions<dim> refined;
  Partition<dim> partition;

private:
  /// With the periodic copies that lie up to `margin` cells outside.
  Region<dim> repeated(Region<dim> cells, int level, int margin) const;

  /// The first cell at a site for which a condition holds, and that site as the cell has it.
  template <class Condition>
  std::optional<Original> find_cell_at(const Site<dim> &site, const Condition &condition) const;

  Index<dim> n_coarse_cells;
  Regions<dim> refined_around, present_around; ///< With their periodic copies.
};

/// The layout of the leaves that this rank owns, in the box of another layout. A point that a finer
/// level has too is left out. All ranks must call this.
template <int dim>
Layout<dim> lay_out(const Layout<dim> &other, std::shared_ptr<const Levels<dim>> levels);

/// The places of a kind that a layout on a box has.
template <int dim>
std::array<Regions<dim>, n_kinds<dim>> own_places(const Layout<dim> &layout);
} // namespace ActiveFlux::internal
