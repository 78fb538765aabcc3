#pragma once

#include <active_flux/numerics/parabola.h>
#include <active_flux/schemes/box/tile.h>
#include <active_flux/schemes/grid.h>

namespace ActiveFlux::internal
{
/// A 2D tile as a grid; see schemes/grid.h.
template <int n, class NumberType>
class BoxGrid
{
  using Shape = TileShape<2>;

public:
  using Number = NumberType;
  using State = Values<n, Number>;
  using Vector = Values<2, Number>;

  /// A pack of places. A face is known by its midpoint.
  struct Place
  {
    int kind, offset, pitch;

    /// The place `i` and `j` half cells away.
    Place moved(const int i, const int j) const
    {
      const int x = (kind & 1) + i;
      const int y = (kind >> 1) + j;
      return {(x & 1) + 2 * (y & 1), offset + (x >> 1) + (y >> 1) * pitch, pitch};
    }

    Place along(const int direction, const int halves) const
    {
      return direction == 0 ? moved(halves, 0) : moved(0, halves);
    }
  };

  struct States
  {
    double *data;

    State operator[](const Place &p) const { return of_kind(p.kind)[p.offset]; }
    void set(const Place &p, const State &q) const { of_kind(p.kind).set(p.offset, q); }
    StateArray<2, State> of_kind(const int kind) const { return {data + kind * n * Shape::plane}; }
  };

  struct Numbers
  {
    double *data;

    Number operator[](const Place &p) const { return load_at<Number>(at(p)); }
    void set(const Place &p, const Number &x) const { store_at(at(p), x); }
    double *at(const Place &p) const { return data + p.kind * Shape::plane + p.offset; }
  };

  /// The arrays that start at `first` and are indexed by the kinds from `kind` on.
  static States states_from(double *first, const int kind)
  {
    return {first - kind * n * Shape::plane};
  }

  explicit BoxGrid(Tile<2> &tile)
      : tile(tile),
        pitch(tile.pitch()), widths{Number(tile.cell_size[0]), Number(tile.cell_size[1])},
        inverse_widths{1. / widths[0], 1. / widths[1]}, old_values{tile.old_values(0)},
        new_values{tile.new_values(0)}, fluxes(states_from(tile.fluxes(1), 1)),
        safe_fluxes(states_from(tile.scratch_states(2), 1)),
        centres(states_from(tile.scratch_states(0), 3)), roughness{tile.scratch_numbers(3)},
        gains{tile.scratch_numbers(7)}, losses{tile.scratch_numbers(8)}, marks{tile.marks(0)}
  {}

  Place place(const int kind, const int offset) const { return {kind, offset, pitch}; }

  /// The reconstruction at a point or at the centre of a cell.
  State node(const Place &p) const { return p.kind == 3 ? centres[p] : old_values[p]; }

  ACTIVE_FLUX_KERNEL void find_centres(const int reach) const
  {
    tile.for_each_pack<Number>(reach, reach - 1, [&](const int offset) {
      const Place cell = place(3, offset);
      const auto at = [&](const int i, const int j) { return old_values[cell.moved(i, j)]; };
      centres.set(cell,
                  centre_value<n, Number>({at(-1, -1), at(1, -1), at(-1, 1), at(1, 1)},
                                          {at(-1, 0), at(1, 0), at(0, -1), at(0, 1)}, at(0, 0)));
    });
  }

  /// Calls `f(place, direction, is_inside)` for the midpoints of edges, with the direction of the
  /// normal.
  template <class Function>
  void for_each_midpoint(const int reach, const Function &f) const
  {
    tile.for_each_masked_pack<Number>(reach, reach,
                                      [&](const int offset, const Mask<Number> &is_inside) {
                                        f(place(2, offset), 0, is_inside);
                                        f(place(1, offset), 1, is_inside);
                                      });
  }

  /// The nodes on the line through a point along the direction `d`.
  std::array<State, 5> across(const Place &p, const int d) const
  {
    return {node(p.along(d, -2)), node(p.along(d, -1)), node(p), node(p.along(d, 1)),
            node(p.along(d, 2))};
  }

  /// Returns the rough edges, for the caller to set `tile.has_rough_edges`.
  template <class Sensor>
  Mask<Number> sense(const Sensor &sensor, const Place &p, const int d,
                     const Mask<Number> &is_inside) const
  {
    const std::array<State, 5> q = across(p, d);
    const State change = node(p.along(1 - d, 1)) - node(p.along(1 - d, -1));
    const auto is_found = sensor(Vector::unit(d), q, change, kink(q)) && is_inside;
    roughness.set(p, select(is_found, Number(1.), Number(0.)));
    return is_found;
  }

  template <class Sensor>
  ACTIVE_FLUX_KERNEL void sense_edges(const Sensor &sensor, const int reach) const
  {
    Mask<Number> found(false);
    for_each_midpoint(reach, [&](const Place &p, const int d, const Mask<Number> &is_inside) {
      found = sense(sensor, p, d, is_inside) || found;
    });
    tile.has_rough_edges = any(found);
  }

  bool has_rough_edges() const
  {
    for (const BoundaryFace &face : tile.boundary_faces)
      *roughness.at(place(face.kind, face.offset)) = 0.;
    return tile.has_rough_edges;
  }

  template <class Function>
  void for_each_face(const int reach, const Function &f) const
  {
    unroll<2>([&](const int d) {
      tile.for_each_masked_pack<Number>(
          reach, reach, [&](const int offset, const Mask<Number> &is_inside) {
            const Place p = place(2 - d, offset);
            f(GridFace<Place, Place, Number>{p,
                                             {p.along(d, -1), p.along(d, 1)},
                                             {p.along(d, -2), p.along(d, 2)},
                                             Vector::unit(d),
                                             widths[d],
                                             is_inside});
          });
    });
  }

  template <class Function>
  void for_each_cell(const int reach, const Function &f) const
  {
    tile.for_each_pack<Number>(reach, reach - 1, [&](const int offset) { f(place(3, offset)); });
  }

  template <class Function>
  void for_each_side(const Place &cell, const Function &f) const
  {
    unroll<4>([&](const int side) {
      const int d = side / 2;
      const int sign = 2 * (side % 2) - 1;
      const Place face = cell.along(d, sign);
      f(GridSide<Place, Number>{face, cell.along(d, 2 * sign), Number(sign) * Vector::unit(d),
                                Number(sign) * inverse_widths[d]});
    });
  }

  State divergence(const States &flux, const Place &cell) const
  {
    return inverse_widths[0] * (flux[cell.moved(1, 0)] - flux[cell.moved(-1, 0)]) +
           inverse_widths[1] * (flux[cell.moved(0, 1)] - flux[cell.moved(0, -1)]);
  }

  template <class Function>
  void for_each_point(const Function &f) const
  {
    for (int kind = 0; kind < 3; ++kind)
      tile.for_each_masked_pack<Number>(0, 0, [&](const int offset, const Mask<Number> &is_inside) {
        f(place(kind, offset), is_inside);
      });
  }

  template <class Function>
  void for_each_cell_at(const Place &point, const Function &f) const
  {
    const int x = extends(point.kind, 0) ? 0 : 1;
    const int y = extends(point.kind, 1) ? 0 : pitch;
    const Number weight(point.kind == 0 ? 0.25 : 0.5);
    const std::array<int, 4> back = {0, x + y, x, y};
    for (int k = 0; k < (point.kind == 0 ? 4 : 2); ++k)
      f(place(3, point.offset - back[k]), weight);
  }

  void share_cells(const Numbers &array) const { extend(array.at(place(3, 0)), 1); }
  void share_cells(const States &array) const { extend(array.of_kind(3).data, n); }
  void place_exterior_states() const { tile.place_exterior_states(); }

  void mark(const Place &point, const Mask<Number> &where) const
  {
    marks.set(point, select(where, Number(1.), marks[point]));
    tile.has_marks = true;
  }

  Tile<2> &tile;
  int pitch;
  Vector widths, inverse_widths;
  States old_values, new_values, fluxes, safe_fluxes, centres;
  Numbers roughness, gains, losses, marks;

private:
  void extend(double *cells, const int n_planes) const
  {
    for (const BoundaryFace &face : tile.boundary_faces)
      for (int c = 0; c < n_planes; ++c)
        cells[face.exterior + c * Shape::plane] = cells[face.interior + c * Shape::plane];
  }
};
} // namespace ActiveFlux::internal
