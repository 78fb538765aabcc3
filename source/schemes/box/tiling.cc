#include <active_flux/schemes/box/tiling.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
void include(TileFrame<dim> &frame, const Index<dim> &index)
{
  if (frame.size[0] == 0)
    frame.origin = index;
  for (int d = 0; d < dim; ++d) {
    const int end = std::max(frame.origin[d] + frame.size[d], index[d] + 1);
    frame.origin[d] = std::min(frame.origin[d], index[d]);
    frame.size[d] = end - frame.origin[d];
  }
}

long n_parts(const long whole, const long part)
{
  return std::max(1L, (whole + part - 1) / part);
}
} // namespace

template <int dim>
Tiling<dim>::Tiling(const Topology<dim> &topology, const int n_components,
                    [[maybe_unused]] const int n_workers)
    : n_components(n_components)
{
  using Shape = TileShape<dim>;
  topology.share.for_each(*topology.box, [&](int, const Index<dim> &i) { include(hull, i); });
  n_blocks[0] = n_parts(hull.size[0], Shape::max_length);
  if constexpr (dim == 2) {
    const TileFrame<2> widest = {{}, {static_cast<int>(n_parts(hull.size[0], n_blocks[0])), 1}};
    n_blocks[1] = n_parts(hull.size[1], Shape::capacity / widest.pitch() - 2 * Shape::halo);
    const auto is_uneven = [&](const long n) { return n % n_workers != 0 && n < 8L * n_workers; };
    while (is_uneven(n_blocks[0] * n_blocks[1]) && hull.size[1] > 4 * Shape::halo * n_blocks[1])
      ++n_blocks[1];
  }

  std::vector<TileFrame<dim>> blocks(n_blocks[0] * n_blocks[1]);
  topology.share.for_each(*topology.box,
                          [&](int, const Index<dim> &i) { include(blocks[block_of(i)], i); });
  for (const TileFrame<dim> &block : blocks) {
    tile_of_block.push_back(frames.size());
    if (block.size[0] > 0)
      frames.push_back(block);
  }
}

template class Tiling<1>;
template class Tiling<2>;
} // namespace ActiveFlux::internal
