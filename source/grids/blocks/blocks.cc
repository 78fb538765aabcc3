#include <active_flux/base/exceptions.h>
#include <active_flux/base/threads.h>
#include <active_flux/grids/blocks/blocks.h>
#include <active_flux/grids/blocks/sides.h>

namespace ActiveFlux::internal
{
namespace
{
/// So many places of each kind make a strip, whose stencils then fit the second cache.
constexpr int strip_size = 1024;

/// Starting a thread's task costs about as much as a few hundred cell updates.
constexpr std::size_t cells_per_task = 4096;

/// Enough to even out the threads' loads, and few enough for neighbouring strips to share a cache.
constexpr std::size_t tasks_per_thread = 32;
} // namespace

template <int dim>
Blocks<dim>::Blocks(const Layout<dim> &layout, const Boundaries<dim> &boundaries,
                    const int n_components, const int order, const Walls walls)
    : Base(layout), order(order), box(*layout.topology->box), owned(layout.topology->share),
      blocks(cover_with_blocks(*layout.topology))
{
  const BoxSides<dim> sides(box, boundaries);
  // The operators of 1D reach further than a stage of flux splitting.
  for (Block<dim> &block : blocks)
    block.halo = dim == 1 || order == 6 ? 2 : 1;
  this->ranks().together([&] { lay_out(); });
  cut_into_strips();
  measure_axes(sides, walls);
  list_places(sides);
  for (const Block<dim> &block : blocks)
    sides.list(block,
               {[&](const int kind, const Index<dim> &index) { return slot(block, kind, index); },
                [&](const int kind, const Index<dim> &index) {
                  return owned.place_of(box.number(kind, index)) && &home_of(kind, index) == &block;
                }},
               order, this->boundary);
  centres = Blocks::allocate(Base::Places::cells, n_components);
  if (order == 6)
    wide_cells = Blocks::allocate(Base::Places::cells, 1);
}

template <int dim>
void Blocks<dim>::lay_out()
{
  // Rows are whole cache lines, and a pack may read a line beyond both ends of a block.
  std::size_t size = max_lanes;
  for (Block<dim> &block : blocks) {
    const auto [begin, end] = block.range(0, block.halo);
    std::size_t stride = 1;
    for (int d = 0; d < dim; ++d) {
      block.strides[d] = static_cast<int>(stride);
      stride *= d == 0 ? padded(end[d] - begin[d]) : end[d] - begin[d];
    }
    block.first_offset = static_cast<int>(size);
    size += stride;
  }
  // With an odd number of lines, the kinds do not compete for the same sets of the caches.
  size = ((size / max_lanes + 1) | 1) * max_lanes;
  if (size * n_kinds < dim >> std::numeric_limits<int>::max())
    throw InputError("a rank can hold at most 2^31 points and cells; use more ranks", "Mesh");
  plane = static_cast<int>(size);
  this->n_point_slots = cell_kind<dim> * plane;
}

template <int dim>
Array Blocks<dim>::allocate(const typename Base::Places places, const int n_components)
{
  using Places = typename Base::Places;
  const std::ptrdiff_t first_kind = places == Places::all     ? 0
                                    : places == Places::faces ? face_kind<dim>(dim - 1)
                                                              : cell_kind<dim>;
  const std::ptrdiff_t end_kind = places == Places::faces ? cell_kind<dim> : n_kinds<dim>;
  const std::ptrdiff_t stride = (end_kind - first_kind) * plane;
  const Buffer &buffer = this->buffers.emplace_back(n_components * stride);
  return Array{buffer.data(), 1, stride, n_components}.from(-first_kind * plane);
}

template <int dim>
Array Blocks<dim>::allocate_centres(const Array &values)
{
  return allocate(Base::Places::cells, values.n_components);
}

template <int dim>
auto Blocks<dim>::slots_of_cell(const std::size_t cell) const -> typename Base::CellSlots
{
  const Index<dim> index = index_of(this->layout, cell);
  const Block<dim> &block = home_of(cell_kind<dim>, index);
  typename Base::CellSlots slots;
  slots.fill(block.offset(index));
  for (int node = 0; node < n_nodes<dim>; ++node)
    for (int d = 0; d < dim; ++d)
      if (const int offset = node_offset(node, d); offset >= 0)
        slots[node] += offset == 0 ? plane << d : block.strides[d];
  return slots;
}

template <int dim>
void Blocks<dim>::cut_into_strips()
{
  for (const Block<dim> &block : blocks) {
    const auto range = block.range(0, block.halo);
    Index<dim> size;
    Index<dim> counts;
    for (int d = 0, left = strip_size; d < dim; left = std::max(1, left / size[d++])) {
      const int length = range[1][d] - range[0][d];
      counts[d] = (length + left - 1) / left;
      size[d] = (length + counts[d] - 1) / counts[d];
      size[d] = d == 0 ? padded(size[d]) : size[d];
    }
    // The last direction runs fastest, so that a strip finds most of its nodes in the cache.
    std::reverse(counts.begin(), counts.end());
    for_each_index(Index<dim>{}, counts, [&](const Index<dim> &number) {
      Strip &strip = strips.emplace_back(Strip{&block, {}, {}});
      for (int d = 0; d < dim; ++d) {
        strip.begin[d] = range[0][d] + number[dim - 1 - d] * size[d];
        strip.end[d] = strip.begin[d] + size[d];
      }
    });
  }
  strips_per_task = 1 + std::max(strips.size() * cells_per_task / (1 + this->layout.n_cells()),
                                 strips.size() / (tasks_per_thread * n_threads()));
}

template <int dim>
void Blocks<dim>::measure_axes(const BoxSides<dim> &sides, const Walls walls)
{
  const auto may_kink = [&](const int side) {
    return sides.has(side, BoundaryKind::outflow) ||
           (walls == Walls::sloping && sides.has(side, BoundaryKind::wall));
  };
  for (int d = 0; d < dim; ++d)
    for (int i = -max_lanes; i < box.n_cells(d) + 2 * max_lanes; ++i) {
      const auto line = [&](const int k) { return box.lines[d][std::clamp(k, 0, box.n_cells(d))]; };
      axes[d].coordinates[0].push_back(line(i));
      axes[d].coordinates[1].push_back(0.5 * (line(i) + line(i + 1)));
      axes[d].widths.push_back(box.widths[d][sides.fold(d, i)]);
      axes[d].inverse_widths.push_back(1. / axes[d].widths.back());
      for (const int half : {0, 1}) {
        double nearness = order == 3 ? at_other : inside;
        for (const int side : {2 * d, 2 * d + 1})
          if (std::abs(2 * i + half - 2 * (side % 2) * box.n_cells(d)) <= 1)
            nearness = std::max(nearness, sides.takes_data(side) ? at_other
                                          : may_kink(side)       ? at_outflow
                                                                 : inside);
        axes[d].nearness[half].push_back(nearness);
      }
    }
}

template <int dim>
const Block<dim> &Blocks<dim>::home_of(const int kind, const Index<dim> &index) const
{
  return *std::find_if(blocks.begin(), blocks.end(),
                       [&](const Block<dim> &block) { return block.holds(kind, index); });
}

// A periodic copy of a point is updated and stored, and yet read from its original.
template <int dim>
void Blocks<dim>::list_places(const BoxSides<dim> &sides)
{
  std::vector<GhostExchange::Ghost> ghosts; // At first with their numbers in the box.
  for (const Block<dim> &block : blocks)
    for (int kind = 0; kind < n_kinds<dim>; ++kind) {
      const bool is_cell = kind == cell_kind<dim>;
      const auto [begin, end] = block.range(kind, block.halo);
      for_each_index(begin, end, [&](const Index<dim> &index) {
        const int here = slot(block, kind, index);
        if (block.holds(kind, index))
          if (const auto place = owned.place_of(box.number(kind, index));
              place && &home_of(kind, index) == &block)
            this->extend(is_cell ? this->own_cells : this->own_points, here, *place);
        const std::optional<Index<dim>> original = sides.wrap(kind, index);
        if (!original)
          return;
        if (const std::size_t number = box.number(kind, *original); !owned.place_of(number))
          ghosts.push_back({number, here});
        else if (const int source = slot(home_of(kind, *original), kind, *original); source != here)
          this->extend((is_cell ? this->cell_halo : this->point_halo).copies, here, source);
      });
    }
  for (const auto *runs : {&this->own_points, &this->own_cells})
    for (const auto &run : *runs)
      this->cover(run.slot, run.length, runs == &this->own_points);
  connect_ghosts(ghosts);
}

template <int dim>
void Blocks<dim>::connect_ghosts(const std::vector<GhostExchange::Ghost> &by_number)
{
  std::vector<std::size_t> numbers;
  numbers.reserve(by_number.size());
  for (const GhostExchange::Ghost &ghost : by_number)
    numbers.push_back(ghost.place);
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  const std::vector<std::size_t> places =
      find_places(this->ranks(), box.n_places(), this->layout.topology->ownership.first_owned(),
                  owned.ranges, numbers);

  std::vector<GhostExchange::Ghost> points;
  std::vector<GhostExchange::Ghost> cells;
  for (const auto &[number, target] : by_number)
    (target < this->n_point_slots ? points : cells)
        .push_back(
            {places[std::lower_bound(numbers.begin(), numbers.end(), number) - numbers.begin()],
             target});
  const auto slot_of = [&](const std::size_t place) {
    const auto [kind, index] = box.locate(owned.number_of(place));
    return slot(home_of(kind, index), kind, index);
  };
  this->point_halo.exchange = this->connect(points, slot_of);
  this->cell_halo.exchange = this->connect(cells, slot_of);
}

template class Blocks<1>;
template class Blocks<2>;
template class Blocks<3>;
} // namespace ActiveFlux::internal
