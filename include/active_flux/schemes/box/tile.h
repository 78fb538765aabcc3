#pragma once

#include <active_flux/base/buffer.h>
#include <active_flux/base/values.h>
#include <active_flux/discretization/box.h>

namespace ActiveFlux::internal
{
/// The arrays of a tile lie a constant distance apart, so that one pointer addresses many.
template <int dim>
struct TileShape
{
  /// The layers of cells around a tile that a kernel may read.
  static constexpr int halo = dim == 1 ? 8 : 4;

  /// The most places that a tile updates along x.
  static constexpr int max_length = dim == 1 ? 504 : 264;
  static constexpr int max_pitch = max_length + 2 * halo;

  /// The most places in a tile with its halo. In 2D, little halo counts for more than a tile that
  /// fits the second cache, since the processor fetches ahead along the arrays.
  static constexpr int capacity = max_pitch * (dim == 1 ? 1 : 112);

  /// Every loop starts this far before the tile, at the start of a cache line.
  static constexpr int lead = 4;

  /// Packs may read this far beyond both ends of the places.
  static constexpr int padding = 2 * max_lanes;

  /// The distance between two components. It is an odd number of cache lines, so that they do not
  /// compete for the same sets.
  static constexpr int plane = (((capacity + 2 * padding + max_lanes) / 8) | 1) * 8;
};

/// The part of a box that a tile covers, and where its places lie in an array.
template <int dim>
struct TileFrame
{
  using Shape = TileShape<dim>;

  Index<dim> origin = {};

  /// A kernel updates the places with offsets from zero up to this.
  Index<dim> size = {};

  /// The distance between two rows.
  int pitch() const { return padded(size[0] + 2 * Shape::halo); }
  int stride(const int direction) const { return direction == 0 ? 1 : pitch(); }
  int n_rows() const { return dim == 1 ? 1 : size[dim - 1]; }

  /// The entry of an array that has the offset zero.
  int first_entry() const
  {
    return Shape::padding + Shape::lead + (dim == 1 ? 0 : Shape::halo * pitch());
  }

  /// The offset of the place with an index in the box.
  int offset(const Index<dim> &index) const
  {
    return index[0] - origin[0] + (dim == 1 ? 0 : pitch() * (index[dim - 1] - origin[dim - 1]));
  }
};

/// An array of a tile that holds one number for each place. An access covers all lanes.
template <class Number>
struct NumberArray
{
  double *data;

  Number operator[](const int i) const { return load_at<Number>(data + i); }
  void set(const int i, const Number &x) const { store_at(data + i, x); }
};

/// An array of a tile that holds one state for each place.
template <int dim, class State>
struct StateArray
{
  using Number = typename State::value_type;
  static constexpr std::ptrdiff_t plane = TileShape<dim>::plane;

  double *data;

  State operator[](const int i) const
  {
    return State::from([&](const int c) { return load_at<Number>(data + i + c * plane); });
  }

  /// Starts to load what a loop reaches eight cache lines after `i`.
  void fetch_ahead(const int i) const
  {
    unroll<State::size>([&](const int c) { prefetch(data + i + c * plane + 8 * max_lanes); });
  }

  void set(const int i, const State &q) const
  {
    for (int c = 0; c < State::size; ++c)
      store_at(data + i + c * plane, q[c]);
  }
};

/// A point of a tile that lies on a prescribed boundary.
template <int dim>
struct PrescribedPoint
{
  int kind, offset;
  Position<dim> normal;  ///< Outward.
  Components half, full; ///< The prescribed states in the middle and at the end of the step.
};

/// A face of a tile that lies on a side of the box which is not periodic.
struct BoundaryFace
{
  int kind, offset;       ///< Of its midpoint.
  int interior, exterior; ///< The offsets of its cells.

  const Components *prescribed; ///< Or null.
};

/// A part of a box with its halo, as a kernel sees it: the old and new values in two registers, and
/// the arrays of a thread. Those of all kinds of places have the same shape.
template <int dim>
class Tile : public TileFrame<dim>
{
public:
  using Shape = TileShape<dim>;
  using TileFrame<dim>::size;

  /// A kernel may use this many further arrays of states, and as many of numbers.
  static constexpr int n_scratch = dim == 1 ? 3 : 10;

  explicit Tile(const int n_components)
      : n_components(n_components),
        storage(std::size_t(Shape::plane) * (n_states * n_components + n_numbers))
  {}

  /// Turns to another tile, whose values with the offset zero are at `in` and `out`.
  void move_to(const TileFrame<dim> &frame, double *in, double *out)
  {
    TileFrame<dim>::operator=(frame);
    old_data = in;
    new_data = out;
  }

  /// In 2D, the size of all cells.
  Position<dim> cell_size = {};

  std::vector<PrescribedPoint<dim>> prescribed_points;

  /// In the order of the sides, and including those of the halo.
  std::vector<BoundaryFace> boundary_faces;

  /// Whether any entry of `marks` is not zero.
  bool has_marks = false;

  /// What the sensor has found.
  bool has_rough_edges = false;

  double *old_values(const int kind) { return old_data + kind * n_components * Shape::plane; }
  double *new_values(const int kind) { return new_data + kind * n_components * Shape::plane; }

  /// The flux through the lower face of each cell, per area and time.
  double *fluxes(const int direction) { return states(dim - 1 - direction); }

  /// The first array holds the values at the centres of the cells, for flux splitting.
  double *scratch_states(const int i) { return states(n_states - 1 - i); }
  double *scratch_numbers(const int i) { return numbers(n_numbers - 1 - i); }

  /// Not zero at the points where the safeguard has acted.
  double *marks(const int kind) { return numbers(kind); }

  /// In 1D, the size of each cell.
  double *widths() { return numbers(cell_kind<dim>); }
  double *inverse_widths() { return numbers(cell_kind<dim> + 1); }

  /// The halo beyond a prescribed boundary at first continues the solution. This overwrites its
  /// first cells, and their far points, with what a Riemann solver should see there.
  void place_exterior_states()
  {
    for (const BoundaryFace &face : boundary_faces)
      if (face.prescribed != nullptr)
        for (int c = 0; c < n_components; ++c) {
          double *cells = old_values(cell_kind<dim>) + c * Shape::plane;
          double *points = old_values(face.kind) + face.offset + c * Shape::plane;
          cells[face.exterior] = points[face.exterior - face.interior] = (*face.prescribed)[c];
        }
  }

  /// Calls `f(offset, is_inside)` for the packs that cover the tile, from `before` layers below it
  /// to `after` layers above it. The mask leaves out the lanes beyond, which hold nothing of use.
  template <class Number, class Function>
  void for_each_masked_pack(const int before, const int after, const Function &f) const
  {
    constexpr int width = n_lanes<Number>;
    const int first = -before - (Shape::lead - before) % width;
    const int end = size[0] + after;
    const int pitch = this->pitch();
    const int last_row = dim == 1 ? 1 : size[dim - 1] + after;
    for (int j = dim == 1 ? 0 : -before; j < last_row; ++j)
      for (int i = first; i < end; i += width) {
        const Number index = lane_numbers<Number>() + Number(i);
        f(i + j * pitch, index >= Number(-before) && index < Number(end));
      }
  }

  /// The same for an `f(offset)` that may as well work on all lanes.
  template <class Number, class Function>
  void for_each_pack(const int before, const int after, const Function &f) const
  {
    for_each_masked_pack<Number>(before, after, [&](const int i, const Mask<Number> &) { f(i); });
  }

private:
  static constexpr int n_states = dim + n_scratch;
  static constexpr int n_numbers = cell_kind<dim> + 2 + n_scratch;

  double *numbers(const int i) { return storage.data() + i * Shape::plane + this->first_entry(); }
  double *states(const int i) { return numbers(n_numbers + i * n_components); }

  int n_components;
  Buffer storage;
  double *old_data = nullptr, *new_data = nullptr;
};
} // namespace ActiveFlux::internal
