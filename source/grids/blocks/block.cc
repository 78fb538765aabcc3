#include <active_flux/grids/blocks/block.h>

namespace ActiveFlux::internal
{
namespace
{
/// A block is cut in two if more of its cells than this belong to other ranks, unless it is so
/// small that the new halos would cost more than those cells.
constexpr double tolerated_waste = 0.1;
constexpr std::size_t smallest_to_cut = 512;

/// The index in `(begin, end)` with the most factors of two, since that is where p4est cuts.
int roundest_between(const int begin, const int end)
{
  int result = end - 1;
  while ((result & (result - 1)) > begin)
    result &= result - 1;
  return result;
}

template <int dim, class Iterator>
void cover(const Iterator first, const Iterator last, std::vector<Block<dim>> &blocks)
{
  if (first == last)
    return;
  Block<dim> hull = {*first, *first};
  Index<dim> size;
  for (int d = 0; d < dim; ++d) {
    for (Iterator cell = first; cell != last; ++cell) {
      hull.begin[d] = std::min(hull.begin[d], (*cell)[d]);
      hull.end[d] = std::max(hull.end[d], (*cell)[d] + 1);
    }
    size[d] = hull.end[d] - hull.begin[d];
  }
  if (product(size) < smallest_to_cut ||
      static_cast<double>(last - first) >= (1. - tolerated_waste) * product(size))
    return blocks.push_back(hull);

  // Of equally long directions the last is cut, which keeps the rows long.
  const int d = dim - 1 - (std::max_element(size.rbegin(), size.rend()) - size.rbegin());
  const int cut = roundest_between(hull.begin[d], hull.end[d]);
  const Iterator middle = std::partition(first, last, [&](const auto &i) { return i[d] < cut; });
  cover(first, middle, blocks);
  cover(middle, last, blocks);
}
} // namespace

template <int dim>
std::vector<Block<dim>> cover_with_blocks(const Topology<dim> &topology)
{
  std::vector<Index<dim>> cells;
  topology.share.for_each(*topology.box, [&](const int kind, const Index<dim> &index) {
    if (kind == cell_kind<dim>)
      cells.push_back(index);
  });
  std::vector<Block<dim>> blocks;
  cover(cells.begin(), cells.end(), blocks);
  return blocks;
}

template std::vector<Block<1>> cover_with_blocks(const Topology<1> &);
template std::vector<Block<2>> cover_with_blocks(const Topology<2> &);
template std::vector<Block<3>> cover_with_blocks(const Topology<3> &);
} // namespace ActiveFlux::internal
