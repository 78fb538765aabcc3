#pragma once

#include <active_flux/base/threads.h>
#include <active_flux/grids/blocks/orders.h>
#include <active_flux/grids/blocks/stencil.h>
#include <active_flux/grids/idle_places.h>

namespace ActiveFlux::internal
{
/// The grid of a box; see grids/grid.h.
template <int dim, int n, class NumberType>
class BlockGrid : public BlockOrders<dim, Values<n, NumberType>>
{
public:
  static constexpr int dimension = dim;
  static constexpr bool is_block = true, can_be_radial = false, can_bend = false;

  /// An interval may be graded.
  static constexpr bool has_equal_cells = dim > 1;

  using Number = NumberType;
  using State = Values<n, Number>;
  using Vector = Values<dim, Number>;
  using States = BlockStates<State>;
  using Numbers = BlockNumbers<Number>;
  using Component = Numbers;
  using Place = BlockPlace<dim>;

  template <int m, class N = Number>
  using StatesOf = BlockStates<Values<m, N>>;

  explicit BlockGrid(const Blocks<dim> &blocks)
      : BlockOrders<dim, State>(blocks), blocks(blocks), strips(&blocks.strips)
  {
    for (int d = 0; d < dim; ++d) {
      widths[d] = blocks.axes[d].widths.data();
      inverse_widths[d] = blocks.axes[d].inverse_widths.data();
    }
  }

  /// The same grid with no order above 4.
  BlockGrid narrow() const
  {
    BlockGrid result = *this;
    result.wide.data = nullptr;
    return result;
  }

  template <class Predicate>
  BlockGrid without_idle(IdlePlaces<dim> &idle, const Predicate &is_empty) const
  {
    idle.cover(blocks.blocks.size());
    for_each_strip([&](const Strip &strip) {
      run([&] {
        for (const auto *block = strip.begin; block != strip.end; ++block)
          idle.note(block - blocks.blocks.data(), is_all_empty(*block, is_empty));
      });
    });
    idle.blocks.clear();
    for (std::size_t b = 0; b < blocks.blocks.size(); ++b)
      if (!idle.skips(b))
        idle.blocks.push_back(blocks.blocks[b]);
    idle.strips = Blocks<dim>::strips_of(idle.blocks);
    BlockGrid result = *this;
    result.strips = &idle.strips;
    return result;
  }

  Number width(const Place &cell, const int d) const { return along_axis(widths[d], cell); }

  Number inverse_width(const Place &cell, const int d) const
  {
    return along_axis(inverse_widths[d], cell);
  }

  /// The smaller width of the two cells of a face.
  Number depth(const Place &face, const int d) const
  {
    return min(width(face.along(d, -1), d), width(face.along(d, 1), d));
  }

  Vector position(const Place &p) const
  {
    return Vector::from([&](const int d) {
      return look_up<Number>(blocks.axes[d].coordinates[extends(p.kind, d)].data(), p, d);
    });
  }

  State divergence(const States &flux, const Place &cell) const
  {
    State sum = State::zero();
    unroll<dim>([&](const int d) {
      sum = multiply_add(inverse_width(cell, d), flux[cell.along(d, 1)] - flux[cell.along(d, -1)],
                         sum);
    });
    return sum;
  }

  template <class Function>
  void for_each_cell(const Function &f) const
  {
    for_each_strip([&](const Strip &strip) {
      sweep(strip, std::integral_constant<int, cell_kind<dim>>(),
            [f](const Place &cell, const Mask<Number> &in_use) { call_at_cell(f, cell, in_use); });
    });
  }

  template <class Function>
  void for_each_face(const Function &f) const
  {
    for_each_strip([&](const Strip &strip) {
      for (int d = 0; d < dim; ++d)
        sweep(strip, face_kind<dim>(d), [*this, f, d](const Place &p, const Mask<Number> &in_use) {
          f(GridFace<Place, Place, Vector>{p,
                                           {p.along(d, -1), p.along(d, 1)},
                                           {p.along(d, -2), p.along(d, 2)},
                                           Vector::unit(d),
                                           depth(p, d),
                                           in_use});
        });
    });
  }

  template <class Function>
  void for_each_corner(const Function &f) const
  {
    if constexpr (dim > 1)
      for_each_strip([&](const Strip &strip) {
        for (int kind = 0; kind < cell_kind<dim>; ++kind)
          if (!is_face<dim>(kind))
            sweep(strip, kind, f);
      });
  }

  template <class Function>
  void for_each_point(const Function &f) const
  {
    for_each_strip([&](const Strip &strip) {
      for (int kind = 0; kind < cell_kind<dim>; ++kind)
        sweep(strip, kind, f);
    });
  }

  template <bool faces_only = false, class Nodes, class Function>
  void for_each_stencil(const Nodes &values, const Nodes &centres, const Function &f) const
  {
    for_each_strip(
        [&](const Strip &strip) { sweep_stencils<0, faces_only>(strip, values, centres, f); });
  }

  template <class Function>
  void for_each_side(const Place &cell, const Function &f) const
  {
    unroll<2 * dim>([&](const int side) {
      const int d = side / 2;
      const int sign = 2 * (side % 2) - 1;
      f(GridSide<Place, Vector>{cell.along(d, sign), cell.along(d, 2 * sign),
                                Number(sign) * Vector::unit(d),
                                Number(sign) * inverse_width(cell, d)});
    });
  }

  template <class Function>
  static void for_each_cell_at(const Place &point, const Function &f)
  {
    const Number weight(1. / n_cells_at<dim>(point.kind));
    point.for_each_cell([&](const Place &cell) { f(cell, weight); });
  }

  static std::ptrdiff_t first_slot(const Place &p) { return p.slot(); }

private:
  using Strip = typename Blocks<dim>::Strip;

  static Number along_axis(const double *numbers, const Place &cell)
  {
    if constexpr (has_equal_cells)
      return Number(numbers[cell.level]);
    else
      return load_at<Number>(numbers + cell.index[0]);
  }

  template <class Function>
  void for_each_strip(const Function &f) const
  {
    for_each_chunk(strips->size(), blocks.strips_per_task,
                   [&](const std::size_t begin, const std::size_t end) {
                     std::for_each(strips->data() + begin, strips->data() + end, f);
                   });
  }

  /// Asks at the points of a block, at its cells, and at the cells that touch those.
  template <class Predicate>
  bool is_all_empty(const typename Blocks<dim>::Block &block, const Predicate &is_empty) const
  {
    const auto &row = blocks.rows[block.row];
    Mask<Number> result(true);
    for (int lane = 0; lane < max_lanes; lane += n_lanes<Number>) {
      Place p = {0, row.level, 0, &row.offsets[row.offsets.size() / 2], row.origin, blocks.plane};
      p.shift(0, block.x + lane);
      for (; p.kind < cell_kind<dim>; ++p.kind)
        result = result && is_empty(p);
      unroll<n_nodes<dim>>([&](const int node) {
        result = result && is_empty(p.moved([&](int d) { return 2 * node_offset(node, d); }));
      });
    }
    return all(result);
  }

  template <int kind, bool faces_only, class Nodes, class Function>
  void sweep_stencils(const Strip &strip, const Nodes &values, const Nodes &centres,
                      const Function &f) const
  {
    using Stencil = BlockStencil<BlockGrid, kind, Nodes>;
    if constexpr (Stencil::is_face || !faces_only)
      sweep(strip, std::integral_constant<int, kind>(),
            [*this, values, centres, f](const Place &p, const Mask<Number> &in_use) {
              f(Stencil(*this, values, centres, p, in_use));
            });
    if constexpr (kind + 1 < cell_kind<dim>)
      sweep_stencils<kind + 1, faces_only>(strip, values, centres, f);
  }

  /// Calls `f(place, in_use)` for the packs of one kind in a strip.
  template <class Kind, class Function>
  void sweep(const Strip &strip, const Kind kind, const Function &f) const
  {
    const auto loop = [&] { sweep_rows(strip, kind, f); };
    if constexpr (dim == 1 || n == 1)
      run_interleaved(loop);
    else
      run(loop);
  }

  template <class Loop>
  ACTIVE_FLUX_KERNEL static void run(const Loop &loop)
  {
    loop();
  }

  template <class Loop>
  ACTIVE_FLUX_INTERLEAVED_KERNEL static void run_interleaved(const Loop &loop)
  {
    loop();
  }

  /// `function` is copied, so that the compiler knows that no store changes what it has captured.
  template <class Kind, class Function>
  void sweep_rows(const Strip &strip, const Kind kind, const Function &function) const
  {
    const Function f = function;
    const auto *const rows = blocks.rows.data();
    const std::ptrdiff_t plane = blocks.plane;
    for (const auto *block = strip.begin, *const end = strip.end; block != end; ++block) {
      const auto &row = rows[block->row];
      const std::uint8_t in_use = block->in_use[kind];
      for (int lane = 0; lane < max_lanes && (in_use >> lane) != 0; lane += n_lanes<Number>) {
        Place p = {kind, row.level, 0, &row.offsets[row.offsets.size() / 2], row.origin, plane};
        p.shift(0, block->x + lane);
        f(p, load_at<Number>(&lane_flags[in_use][lane]) > Number(0.));
      }
    }
  }

  const Blocks<dim> &blocks;
  const std::vector<Strip> *strips;
  std::array<const double *, dim> widths, inverse_widths;
};
} // namespace ActiveFlux::internal
