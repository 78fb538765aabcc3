#include <active_flux/base/threads.h>
#include <active_flux/grids/blocks/block_storage.h>

namespace ActiveFlux::internal
{
namespace
{
/// Starting a thread's task costs about as much as a few hundred cell updates.
constexpr std::size_t strips_per_least_task = 4;

/// Enough to even out the threads' loads, and few enough for neighbouring strips to share a cache.
constexpr std::size_t tasks_per_thread = 32;

/// Appends a level to the tables of an axis, and returns where they have its index 0.
template <int dim>
int extend_axis(Blocks<dim> &loops, const Box<dim> &box, const BoxSides<dim> &sides,
                const Walls walls, const int d, const int level)
{
  using Loops = Blocks<dim>;
  const auto nearness_at = [&](const int side) {
    const bool may_kink = sides.has(side, BoundaryKind::outflow) ||
                          (walls == Walls::sloping && sides.has(side, BoundaryKind::wall));
    return sides.is_one_sided(side) ? Loops::at_other
           : may_kink               ? Loops::at_outflow
                                    : Loops::inside;
  };
  typename Loops::Axis &axis = loops.axes[d];
  const int origin = static_cast<int>(axis.coordinates[0].size()) + max_lanes;
  const int n = box.n_cells(d, level);
  const auto line = [&](const int i) { return box.line(d, level, std::clamp(i, 0, n)); };
  for (int i = -max_lanes; i < n + 2 * max_lanes; ++i) {
    axis.coordinates[0].push_back(line(i));
    axis.coordinates[1].push_back(0.5 * (line(i) + line(i + 1)));
    if (dim == 1 || i == 0) {
      axis.widths.push_back(box.width(d, level, sides.fold(d, level, i)));
      axis.inverse_widths.push_back(1. / axis.widths.back());
    }
    for (const int half : {0, 1}) {
      double nearness = loops.order == 3 ? Loops::at_other : Loops::inside;
      for (const int side : {2 * d, 2 * d + 1})
        if (std::abs(2 * i + half - 2 * (side % 2) * n) <= 1)
          nearness = std::max(nearness, nearness_at(side));
      axis.nearness[half].push_back(nearness);
    }
  }
  return origin;
}

template <int dim>
typename Blocks<dim>::Row make_row(const Rows<dim> &rows, const Site<dim> &first,
                                   const Values<dim, int> &origin, const int halo)
{
  typename Blocks<dim>::Row row = {{}, origin, first.level};
  Index<dim> begin = {0};
  Index<dim> end = {1};
  for (int d = 1; d < dim; ++d) {
    row.origin[d] += first.index[d];
    begin[d] = -halo;
    end[d] = halo + 1;
  }
  row.offsets.fill(rows.slot(first) - first.index[0]);
  for_each_index(begin, end, [&](const Index<dim> &shift) {
    Site<dim> site = first;
    int entry = row.offsets.size() / 2;
    for (int d = 1; d < dim; ++d) {
      site.index[d] += shift[d];
      entry += shift[d] * Blocks<dim>::row_stride(d);
    }
    row.offsets[entry] = rows.slot(site) - first.index[0];
  });
  return row;
}

/// Covers the swept indices of some cells with blocks, and marks the places of the cells in them.
template <int dim>
void append_blocks(Blocks<dim> &loops, const Rows<dim> &rows, const int level,
                   const Region<dim> &cells, const Values<dim, int> &origin, const int halo)
{
  const Region<dim> swept = swept_indices(cells);
  std::vector<std::size_t> first_blocks;
  for (const auto &run : swept.runs()) {
    first_blocks.push_back(loops.blocks.size());
    const Index<dim> first = run.first();
    for (int done = 0; done < run.length(); done += max_lanes)
      loops.blocks.push_back({static_cast<int>(loops.rows.size()), first[0] + done, {}});
    loops.rows.push_back(make_row<dim>(rows, {level, 0, first}, origin, halo));
  }
  for (int kind = 0; kind < n_kinds<dim>; ++kind) {
    const Region<dim> places = cells.closure(kind);
    std::size_t r = 0;
    for (const auto &run : places.runs()) {
      while (swept.runs()[r].end < run.end)
        ++r;
      const auto begin = static_cast<int>(run.begin - swept.runs()[r].begin);
      for (int lane = begin, end = begin + run.length(); lane < end;) {
        const int n = std::min(end - lane, max_lanes - lane % max_lanes);
        loops.blocks[first_blocks[r] + lane / max_lanes].in_use[kind] |= ((1 << n) - 1)
                                                                         << lane % max_lanes;
        lane += n;
      }
    }
  }
}

/// Orders the blocks from `first` on so that each finds most of its nodes in the cache: in columns
/// along the last direction, with a strip in each cross-section.
template <int dim>
void order_blocks(Blocks<dim> &loops, const std::size_t first)
{
  using Block = typename Blocks<dim>::Block;
  constexpr int strip_size = Blocks<dim>::strip_size;
  const auto begin = loops.blocks.begin() + first;
  if (dim == 1 || begin == loops.blocks.end())
    return;
  const auto length = static_cast<int>(max_lanes * (loops.blocks.end() - begin) /
                                       (loops.blocks.back().row + 1 - begin->row));
  const int depth = std::max(1, strip_size / length);
  const auto column = [&](const Block &block) {
    return std::pair{length > strip_size ? block.x / strip_size : 0,
                     dim == 3 ? loops.rows[block.row].origin[1] / depth : 0};
  };
  if (dim == 3 || length > strip_size)
    std::stable_sort(begin, loops.blocks.end(),
                     [&](const Block &a, const Block &b) { return column(a) < column(b); });
}
} // namespace

template <int dim>
Blocks<dim> make_blocks(const Box<dim> &box, const BoxSides<dim> &sides, const Walls walls,
                        const int order, const Regions<dim> &cells, const Rows<dim> &rows,
                        const int halo)
{
  Blocks<dim> loops;
  loops.order = order;
  loops.plane = rows.plane;
  for (int level = 0; level < box.n_levels; ++level) {
    Values<dim, int> origin;
    for (int d = 0; d < dim; ++d)
      origin[d] = extend_axis(loops, box, sides, walls, d, level);
    const std::size_t first = loops.blocks.size();
    append_blocks(loops, rows, level, cells[level], origin, halo);
    order_blocks(loops, first);
  }

  loops.strips = Blocks<dim>::strips_of(loops.blocks);
  loops.strips_per_task =
      std::max(strips_per_least_task, loops.strips.size() / (tasks_per_thread * n_threads()));
  return loops;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Blocks<dim> make_blocks(const Box<dim> &, const BoxSides<dim> &, Walls, int,            \
                                   const Regions<dim> &, const Rows<dim> &, int);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
