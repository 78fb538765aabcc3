#pragma once

#include <active_flux/discretization/nodes.h>
#include <active_flux/levels/region.h>

#include <optional>

namespace ActiveFlux::internal
{
/// The slots of the nodes of a cell of a box, or of the first cell of a run.
template <int dim>
struct CellNodes
{
  /// Those of its vertices with the lower x.
  std::array<int, n_kinds<dim> / 2> corners;
  int plane;

  /// That in the middle is the slot of the average.
  int operator[](const int node) const
  {
    int kind = 0;
    int vertex = 0;
    for (int d = 0; d < dim; ++d) {
      kind |= static_cast<int>(node_offset(node, d) == 0) << d;
      vertex |= static_cast<int>(node_offset(node, d) > 0) << d;
    }
    return kind * plane + corners[vertex / 2] + vertex % 2;
  }

  /// The same for a later cell of the run.
  CellNodes after(const int cells) const
  {
    CellNodes result = *this;
    for (int &slot : result.corners)
      slot += cells;
    return result;
  }
};

/// Gives slots to some places of a box, run by run. All kinds have the same indices.
template <int dim>
class Rows
{
public:
  Rows() = default;

  /// Unless `halo` is zero, packs that start so far into a run are aligned, and any pack that
  /// starts so far from its end stays clear of those of the next run. Throws an InputError if the
  /// slots are too many.
  Rows(Regions<dim> indices, int halo);

  std::optional<int> find(const Site<dim> &site) const
  {
    const auto *const run = indices[site.level].find(site.index);
    if (run == nullptr)
      return std::nullopt;
    return site.kind * plane + offsets[site.level][run - indices[site.level].runs().data()] +
           site.index[0];
  }

  int slot(const Site<dim> &site) const { return find(site).value(); }

  CellNodes<dim> nodes_of(int level, const Index<dim> &cell) const;

  int plane = 0; ///< From the slots of one kind to those of the next.

private:
  Regions<dim> indices;
  std::vector<std::vector<int>> offsets; ///< For each run, the slot that x = 0 would have.
};
} // namespace ActiveFlux::internal
