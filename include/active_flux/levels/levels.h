#pragma once

#include <active_flux/discretization/topology.h>
#include <active_flux/levels/region.h>

namespace ActiveFlux::internal
{
/// Why the finest level of a box cannot have so many cells along a side; empty if it can. The
/// tables along the axes of a level are made anew for each mesh.
std::string against_length(double n_cells);

/// Which cells of a box are refined, and which ranks have them, as read from a Triangulation. The
/// cells that are present and not refined are the leaves, which are deal.II's active cells. Every
/// rank knows them all, at about a byte for each.
template <int dim>
class Levels
{
public:
  using Periodic = std::array<bool, std::size_t{dim}>;

  /// One level, whose ranks are not known.
  Levels(const Index<dim> &n_coarse_cells, const Periodic &periodic);

  /// From the leaves that each rank owns on each level. All ranks must call this.
  Levels(const Index<dim> &n_coarse_cells, const Periodic &periodic, const Regions<dim> &own_leaves,
         const Communicator &ranks);

  int size() const { return static_cast<int>(refined_around.size()); }
  Index<dim> extent(int level) const;

  /// The cells that a level has.
  Region<dim> present(int level) const;
  Region<dim> leaves(int level) const;

  /// The rank that has a leaf.
  int owner(int level, Index<dim> leaf) const;

  /// Whether leaves that share a face differ by one level at most. deal.II sees to that, except
  /// across periodic sides. At a corner they may differ by more.
  bool is_balanced() const;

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

  /// The place of a layout that stands for a node of a leaf. It is the node itself, even as a
  /// periodic copy, unless a finer level has it too.
  Original place_for(const Site<dim> &node) const;

  const Periodic periodic;

private:
  /// With the periodic copies that lie up to `margin` cells outside.
  Region<dim> repeated(Region<dim> cells, int level, int margin) const;

  /// The first cell at a site for which a condition holds, and that site as the cell has it.
  template <class Condition>
  std::optional<Original> find_cell_at(const Site<dim> &site, const Periodic &wraps,
                                       const Condition &condition) const;

  bool is_refined_at(const Site<dim> &site) const;
  Original first_leaf_at(const Site<dim> &site, const Periodic &wraps) const;

  /// Cells whose leaves all belong to one rank.
  struct OwnedRun
  {
    typename Region<dim>::Run cells;
    int rank;
  };

  Index<dim> n_coarse_cells;
  Regions<dim> refined_around, present_around; ///< With their periodic copies.
  std::vector<std::vector<OwnedRun>> owners;   ///< For each level, in ascending order.
};

/// Gives a layout the places of the leaves that this rank owns, and its topology their counts. That
/// must have its box and its levels. A point that a finer level has too is left out. All ranks must
/// call this.
template <int dim>
void lay_out(const Regions<dim> &own_leaves, Layout<dim> &layout, Topology<dim> &topology);

/// A place of another rank, by its number in the box.
struct RemotePlace
{
  std::size_t number;
  int owner; ///< Only a box with levels needs it.
  int slot;
};

/// Finds their numbers among the places of all ranks, which must all call this.
template <int dim>
std::vector<GhostExchange::Ghost> find_remote(const Topology<dim> &topology,
                                              std::vector<RemotePlace> remote);

/// The places of a kind that a layout on a box has.
template <int dim>
std::array<Regions<dim>, n_kinds<dim>> own_places(const Layout<dim> &layout);
} // namespace ActiveFlux::internal
