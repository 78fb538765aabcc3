#pragma once

#include <active_flux/base/threads.h>
#include <active_flux/numerics/parabola.h>
#include <active_flux/schemes/grid.h>
#include <active_flux/schemes/mesh/workspace.h>

namespace ActiveFlux::internal
{
/// The part of any mesh that one rank owns, as a grid; see schemes/grid.h.
template <int n, class NumberType>
class MeshGrid
{
public:
  using Number = NumberType;
  using State = Values<n, Number>;
  using Vector = Values<2, Number>;

  struct Numbers
  {
    double *data;

    Number operator[](const Consecutive &p) const { return load_at<Number>(data + p.first); }
    void set(const Consecutive &p, const Number &x) const { store_at(data + p.first, x); }

    Number operator[](const Scattered &p) const
    {
      return gather<Number>([&](const int lane) { return data[p.slot(lane)]; });
    }
  };

  struct States
  {
    double *data;

    template <class Place>
    State operator[](const Place &p) const
    {
      if constexpr (n == 1)
        return {Numbers{data}[p]};
      else
        return load_states<n, Number>(data, [&](const int lane) { return p.slot(lane); });
    }

    void set(const Consecutive &p, const State &q) const
    {
      if constexpr (n == 1)
        Numbers{data}.set(p, q[0]);
      else
        store_states(data, p.first, q);
    }
  };

  /// The nodes on the line across a face, from left to right, and those at its two ends.
  struct Cross
  {
    std::array<State, 5> across;
    State start, end;

    /// The weighted sum of the slopes along the face and into its two cells.
    State slopes(const Number &along, const Vector &into) const
    {
      return along * (end - start) + (into[0] * end_slope(across[2], across[1], across[0]) +
                                      into[1] * end_slope(across[2], across[3], across[4]));
    }
  };

  explicit MeshGrid(Workspace &work)
      : work(work), stencils(work.stencils),
        slots(stencils.slots), old_values{work.old_values}, new_values{work.new_values},
        fluxes{work.fluxes.data()}, safe_fluxes{work.safe_fluxes.data()},
        centres{work.old_values + work.entry(slots.to_centre)}, roughness{work.roughness.data()},
        gains{work.gains.data()}, losses{work.losses.data()}, marks{work.marks.data()}
  {}

  /// Calls `f(item)` for the packs that cover `n_items`, on several threads.
  template <class Function>
  static void for_each_pack(const int n_items, const Function &f)
  {
    for_each_chunk(n_items, 2048, [&](const std::size_t begin, const std::size_t end) {
      run(static_cast<int>(begin), static_cast<int>(end), f);
    });
  }

  void find_centres() const
  {
    for_each_pack(slots.n_inner_cells, [&](const int k) {
      stencils.cells.fetch_ahead(k);
      const auto cell = stencils.cells.view<Number>(k);
      const auto at = [&](const int node) { return old_values[cell.at(node)]; };
      const std::array<State, 4> vertices = {at(0), at(1), at(2), at(3)};
      const std::array<State, 4> edges = {at(4), at(5), at(6), at(7)};
      const Consecutive place = {slots.first_cell + k};
      const State mean =
          old_values[place] - skew_excess(vertices, edges, cell.vector(CellColumns::skew));
      centres.set(place, centre_value(vertices, edges, mean));
    });
  }

  Cross cross(const int f) const
  {
    using C = FaceColumns;
    const auto face = stencils.faces.view<Number>(f);
    return {{old_values[face.at(C::far_left)], centres[face.at(C::left)],
             old_values[Consecutive{f}], centres[face.at(C::right)],
             old_values[face.at(C::far_right)]},
            old_values[face.at(C::start)],
            old_values[face.at(C::end)]};
  }

  /// Half the jump of the normal derivative.
  State jump(const int f, const Cross &nodes) const
  {
    const auto face = stencils.faces.view<Number>(f);
    return nodes.slopes(face.number(FaceColumns::jump_along), face.vector(FaceColumns::jump_left));
  }

  template <class Sensor>
  void sense(const Sensor &sensor, const int f, const Cross &nodes, const State &half_jump) const
  {
    const auto face = stencils.faces.view<Number>(f);
    const Number scale = face.number(FaceColumns::kink_scale);
    const auto is_found = sensor(face.vector(FaceColumns::normal), nodes.across,
                                 nodes.end - nodes.start, scale * half_jump) &&
                          is_below(f, slots.n_faces) && scale > Number(0.);
    roughness.set({f}, select(is_found, Number(1.), Number(0.)));
    if (any(is_found) && !work.has_rough_edges.load(std::memory_order_relaxed))
      work.has_rough_edges = true;
  }

  template <class Sensor>
  void sense_edges(const Sensor &sensor) const
  {
    for_each_pack(slots.n_faces, [&](const int f) {
      const Cross nodes = cross(f);
      sense(sensor, f, nodes, jump(f, nodes));
    });
  }

  bool has_rough_edges() const { return work.ranks.any(work.has_rough_edges); }

  template <class Function>
  void for_each_face(int /*reach*/, const Function &f) const
  {
    using C = FaceColumns;
    for_each_pack(slots.n_faces, [&](const int i) {
      const auto face = stencils.faces.view<Number>(i);
      f(GridFace<Consecutive, Scattered, Number>{{i},
                                                 {face.at(C::left), face.at(C::right)},
                                                 {face.at(C::far_left), face.at(C::far_right)},
                                                 face.vector(C::normal),
                                                 face.number(C::depth),
                                                 is_below(i, slots.n_faces)});
    });
  }

  template <class Function>
  void for_each_cell(int /*reach*/, const Function &f) const
  {
    for_each_pack(slots.n_cells, [&](const int k) { f(Consecutive{slots.first_cell + k}); });
  }

  template <class Function>
  void for_each_side(const Consecutive &cell, const Function &f) const
  {
    using C = SideColumns;
    const int k = cell.first - slots.first_cell;
    stencils.sides.fetch_ahead(k);
    for (int s = 0; s < stencils.sides.length(k); ++s) {
      const auto side = stencils.sides.view<Number>(k, s);
      f(GridSide<Scattered, Number>{side.at(C::face), side.at(C::neighbour), side.vector(C::normal),
                                    side.number(C::weight)});
    }
  }

  State divergence(const States &flux, const Consecutive &cell) const
  {
    State sum = State::zero();
    for_each_side(cell, [&](const auto &side) { sum += side.weight * flux[side.face]; });
    return sum;
  }

  template <class Function>
  void for_each_point(const Function &f) const
  {
    work.has_marks = true;
    for_each_pack(slots.end_of_points(), [&](const int p) {
      f(Consecutive{p},
        is_below(p, p < slots.first_vertex ? slots.n_faces : slots.end_of_points()));
    });
  }

  template <class Function>
  void for_each_cell_at(const Consecutive &point, const Function &f) const
  {
    stencils.touches.fetch_ahead(point.first);
    for (int k = 0; k < stencils.touches.length(point.first); ++k) {
      const auto touch = stencils.touches.view<Number>(point.first, k);
      f(touch.at(TouchColumns::cell), touch.number(TouchColumns::weight));
    }
  }

  void share_cells(const Numbers &array) const { work.share_cells(array.data, 1); }
  void share_cells(const States &array) const { work.share_cells(array.data, n); }
  void place_exterior_states() const {}

  void mark(const Consecutive &point, const Mask<Number> &where) const
  {
    marks.set(point, select(where, Number(1.), marks[point]));
  }

  Workspace &work;
  const Stencils &stencils;
  const Slots slots;
  States old_values, new_values, fluxes, safe_fluxes, centres;
  Numbers roughness, gains, losses, marks;

private:
  static Mask<Number> is_below(const int first, const int end)
  {
    return lane_numbers<Number>() < Number(end - first);
  }

  template <class Function>
  ACTIVE_FLUX_KERNEL static void run(const int begin, const int end, const Function &f)
  {
    for (int item = begin; item < end; item += n_lanes<Number>)
      f(item);
  }
};
} // namespace ActiveFlux::internal
