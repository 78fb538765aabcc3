#pragma once

#include <active_flux/base/threads.h>
#include <active_flux/grids/idle_places.h>
#include <active_flux/grids/tables/stencil.h>
#include <active_flux/grids/tables/tables.h>

namespace ActiveFlux::internal
{
/// The grid of any mesh; see grids/grid.h.
template <int dim, int n, class NumberType>
class TableGrid
{
public:
  static constexpr int dimension = dim;
  static constexpr bool can_be_radial = dim < 3;
  static constexpr bool can_bend = dim > 1;
  static constexpr bool is_block = false, can_be_wide = false;
  static bool is_wide() { return false; }

  using Number = NumberType;
  using State = Values<n, Number>;
  using Vector = Values<dim, Number>;
  using States = TableStates<State>;
  using Numbers = TableNumbers<Number>;
  using Component = TableComponent<Number>;

  template <int m, class N = Number>
  using StatesOf = TableStates<Values<m, N>>;

  explicit TableGrid(const Tables<dim> &tables)
      : stencils(tables.stencils), slots(stencils.slots), tables(tables)
  {}

  TableGrid narrow() const { return *this; }

  template <class Predicate>
  TableGrid without_idle(IdlePlaces<dim> &idle, const Predicate &is_empty) const
  {
    idle.cover(slots.size / n_lanes<Number>);
    const auto note = [&](const Consecutive &place, const auto &for_each_near) {
      auto are_empty = is_empty(place);
      for_each_near([&](const auto &near) { are_empty = are_empty && is_empty(near); });
      idle.note(place.first / n_lanes<Number>, all(are_empty));
    };
    for_each_point_with_cells(*this, note);
    for_each_cell([&](const Consecutive &cell) {
      note(cell, [&](const auto &f) {
        for_each_side(cell, [&](const auto &side) { f(side.neighbour); });
      });
    });
    TableGrid result = *this;
    result.skipped = &idle;
    return result;
  }

  Vector position(const Consecutive &p) const
  {
    return Vector::from(
        [&](const int d) { return load_at<Number>(&tables.coordinates[d][p.first]); });
  }

  template <class Nodes>
  auto centre_value(const Nodes &values, const Consecutive &cell) const
  {
    stencils.cells.fetch_ahead(cell.first - slots.first_cell);
    const auto mean = values[cell];
    return mean - excess(
                      stencils.cells, cell, [&](const auto &p) { return values[p]; }, mean);
  }

  /// The average over a cell, from the values at its points and its centre.
  State average(const States &values, const State &centre, const Consecutive &cell) const
  {
    return centre + row_of(stencils.cells, cell).number(centre_node<dim>) *
                        excess(
                            stencils.cells, cell, [&](const auto &p) { return values[p]; }, centre);
  }

  /// Calls `f(point, weight)` for the points of a cell, with their weights in its average.
  template <class Function>
  void for_each_point_of(const Consecutive &cell, const Function &f) const
  {
    const auto row = row_of(stencils.cells, cell);
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (node != centre_node<dim>)
        f(row.at(node), row.number(centre_node<dim>) * row.number(node));
  }

  /// In radial geometry, m / r at a point off the axis.
  Number spreading(const Consecutive &point) const
  {
    return load_at<Number>(&stencils.spreading[point.first]);
  }

  Mask<Number> is_on_axis(const Scattered &point) const
  {
    return gather<Number>([&](const int lane) { return stencils.spreading[point.slot(lane)]; }) <=
           Number(0.);
  }

  /// The average over a cell of (f - `reference`) m / r, where `f(place)` is known at the points.
  template <class Function, class Value>
  Value hoop_excess(const Function &f, const Value &at_centre, const Value &reference,
                    const Consecutive &cell) const
  {
    return excess(stencils.hoops, cell, f, reference) +
           row_of(stencils.hoops, cell).number(centre_node<dim>) * (at_centre - reference);
  }

  State divergence(const States &flux, const Consecutive &cell) const
  {
    State sum = State::zero();
    for_each_side(cell,
                  [&](const auto &side) { sum = multiply_add(side.weight, flux[side.face], sum); });
    return sum;
  }

  template <class Function>
  void for_each_cell(const Function &f) const
  {
    for_each_pack(slots.first_cell, slots.n_cells,
                  [f](const Consecutive &cell, const Mask<Number> &in_use) {
                    call_at_cell(f, cell, in_use);
                  });
  }

  template <class Function>
  void for_each_face(const Function &f) const
  {
    using C = FaceColumns<dim>;
    for_each_pack(0, slots.n_faces(), [this, f](const Consecutive &p, const Mask<Number> &in_use) {
      const auto face = stencils.faces.template view<Number>(p.first);
      f(GridFace<Consecutive, Scattered, Vector>{p,
                                                 {face.at(C::left), face.at(C::right)},
                                                 {face.at(C::far_left), face.at(C::far_right)},
                                                 face.template vector<dim>(C::normal),
                                                 face.number(C::depth),
                                                 in_use});
    });
  }

  template <class Function>
  void for_each_corner(const Function &f) const
  {
    for (int group = 1; group < dim; ++group)
      for_each_pack(slots.points[group].first, slots.points[group].length, f);
  }

  template <class Function>
  void for_each_point(const Function &f) const
  {
    for (const auto &[first, length] : slots.points)
      for_each_pack(first, length, f);
  }

  template <class Function>
  void for_each_skipped_point(const Function &f) const
  {
    for (const auto &[first, length] : slots.points)
      for (int slot = first; slot < first + length && skipped != nullptr; slot += n_lanes<Number>)
        if (skipped->skips(slot / n_lanes<Number>))
          f(Consecutive{slot});
  }

  template <bool faces_only = false, class Nodes, class Function>
  void for_each_stencil(const Nodes &values, const Nodes &centres, const Function &f) const
  {
    for_each_pack(0, slots.n_faces(),
                  [this, values, centres, f](const Consecutive &p, const Mask<Number> &in_use) {
                    stencils.midpoints.fetch_ahead(p.first);
                    f(FaceStencil<dim, NodeIn<Nodes>>(stencils, values, centres, p.first, in_use));
                  });
    if constexpr (!faces_only)
      for_each_corner_stencil<1>(values, f);
  }

  /// Calls `f` with the stencil, for one lane, of each face or each other point on a bent wall.
  template <bool faces, class Nodes, class Function>
  void for_each_bent_stencil(const Nodes &at_points, [[maybe_unused]] const Nodes &centres,
                             const Function &f) const
  {
    using One = NodeIn<Nodes>;
    const GridBoundary<dim> &boundary = tables.boundary;
    const auto visit = [&](const std::size_t i) {
      const int slot = boundary.points[boundary.bent_points[i]].slot;
      if (faces != (slot < slots.n_faces()) ||
          (i > 0 && slot == boundary.points[boundary.bent_points[i - 1]].slot))
        return;
      if constexpr (faces)
        f(FaceStencil<dim, One>(stencils, at_points, centres, slot, true));
      else if (slot >= slots.points.back().first)
        f(CornerStencil<dim, dim - 1, One>(stencils, at_points, {slot}));
      else if constexpr (dim == 3)
        f(CornerStencil<dim, 1, One>(stencils, at_points, {slot}));
    };
    constexpr std::size_t points_per_task = 256;
    for_each_chunk(boundary.bent_points.size(), points_per_task,
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t i = begin; i < end; ++i)
                       visit(i);
                   });
  }

  template <class Function>
  void for_each_side(const Consecutive &cell, const Function &f) const
  {
    using C = SideColumns<dim>;
    const int k = cell.first - slots.first_cell;
    stencils.sides.fetch_ahead(k);
    for (int s = 0; s < stencils.sides.length(k); ++s) {
      const auto side = stencils.sides.template view<Number>(k, s);
      f(GridSide<Scattered, Vector>{side.at(C::face), side.at(C::neighbour),
                                    side.template vector<dim>(C::normal), side.number(C::weight)});
    }
  }

  template <class Function>
  void for_each_cell_at(const Consecutive &point, const Function &f) const
  {
    const int p = point.first - padded(slots.n_faces());
    stencils.adjacent_cells.fetch_ahead(p);
    for (int k = 0; k < stencils.adjacent_cells.length(p); ++k) {
      const auto entry = stencils.adjacent_cells.template view<Number>(p, k);
      f(entry.at(AdjacentColumns::cell), entry.number(AdjacentColumns::weight));
    }
  }

  static std::ptrdiff_t first_slot(const Consecutive &p) { return p.first; }

  const Stencils<dim> &stencils;
  const Slots<dim> &slots;

private:
  template <class Nodes>
  using NodeIn = decltype(std::declval<Nodes>()[Consecutive()]);

  auto row_of(const Table<NodeColumns<dim>> &table, const Consecutive &cell) const
  {
    return table.template view<Number>(cell.first - slots.first_cell);
  }

  template <class Function, class Value>
  Value excess(const Table<NodeColumns<dim>> &table, const Consecutive &cell, const Function &f,
               const Value &reference) const
  {
    const auto row = row_of(table, cell);
    return weighted_excess<dim>([&](const int node) { return f(row.at(node)); },
                                [&](const int node) { return row.number(node); }, reference);
  }

  template <int group, class Nodes, class Function>
  void for_each_corner_stencil([[maybe_unused]] const Nodes &values,
                               [[maybe_unused]] const Function &f) const
  {
    if constexpr (group < dim) {
      for_each_pack(slots.points[group].first, slots.points[group].length,
                    [this, values, f](const Consecutive &p, const Mask<Number> &) {
                      f(CornerStencil<dim, group, NodeIn<Nodes>>(stencils, values, p));
                    });
      for_each_corner_stencil<group + 1>(values, f);
    }
  }

  /// Calls `f(place, in_use)` for the packs that cover `length` slots.
  template <class Function>
  void for_each_pack(const int first, const int length, const Function &f) const
  {
    constexpr std::size_t slots_per_task = 2048;
    for_each_chunk(length, slots_per_task, [&](const std::size_t begin, const std::size_t end) {
      sweep(first + static_cast<int>(begin), first + static_cast<int>(end), skipped, f);
    });
  }

  /// `function` is copied, so that the compiler knows that no store changes what it has captured.
  template <class Function>
  ACTIVE_FLUX_INTERLEAVED_KERNEL static void
  sweep(const int begin, const int end, const IdlePlaces<dim> *idle, const Function &function)
  {
    const Function f = function;
    for (int slot = begin; slot < end; slot += n_lanes<Number>)
      if (idle == nullptr || !idle->skips(slot / n_lanes<Number>))
        f(Consecutive{slot}, lane_numbers<Number>() < Number(end - slot));
  }

  const Tables<dim> &tables;
  const IdlePlaces<dim> *skipped = nullptr;
};
} // namespace ActiveFlux::internal
