#pragma once

#include <active_flux/discretization/topology.h>
#include <active_flux/schemes/box/tile.h>

namespace ActiveFlux::internal
{
/// Covers the places that this rank owns with tiles. A register holds the values of one tile after
/// the other, each with its halo, sorted by kind and then by component.
template <int dim>
class Tiling
{
public:
  /// If there are few tiles, their number is one that `n_workers` can share evenly.
  Tiling(const Topology<dim> &topology, int n_components, int n_workers);

  std::vector<TileFrame<dim>> frames;

  std::size_t register_size() const { return start(frames.size(), 0); }

  /// Where a register has the first component of the places of a tile with the offset zero.
  std::size_t first_entry(const std::size_t tile, const int kind = 0) const
  {
    return start(tile, kind) + frames[tile].first_entry();
  }

  /// The same for a place that this rank owns, in the tile that updates it.
  std::size_t entry(const int kind, const Index<dim> &index) const
  {
    const std::size_t tile = tile_of_block[block_of(index)];
    return first_entry(tile, kind) + frames[tile].offset(index);
  }

private:
  std::size_t start(const std::size_t tile, const int kind) const
  {
    return (tile * n_kinds<dim> + kind) * n_components * TileShape<dim>::plane;
  }

  /// Blocks divide the hull of the rank's places evenly. Each that holds some shrinks to a tile.
  std::size_t block_of(const Index<dim> &index) const
  {
    const auto along = [&](const int d) {
      return (index[d] - hull.origin[d]) * n_blocks[d] / hull.size[d];
    };
    return along(0) + (dim == 1 ? 0 : n_blocks[0] * along(dim - 1));
  }

  int n_components;
  TileFrame<dim> hull;
  std::array<long, 2> n_blocks = {1, 1};
  std::vector<std::size_t> tile_of_block;
};
} // namespace ActiveFlux::internal
