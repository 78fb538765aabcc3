#include <active_flux/base/range.h>
#include <active_flux/measurement/face_weights.h>
#include <active_flux/measurement/surface.h>

namespace ActiveFlux::internal
{
namespace
{
/// Collects the weights of the faces of this rank's cells.
template <int dim>
class FaceWeigher
{
public:
  explicit FaceWeigher(const GridStorage<dim> &grid)
      : grid(grid), layout(grid.layout), topology(*layout.topology),
        tolerance(1e-6 * topology.shortest_edge)
  {
    for (int d = 0; d < dim; ++d)
      tolerance += 1e-14 * Range{topology.lower[d], topology.upper[d]}.magnitude();
  }

  void add_boundary(const unsigned int id)
  {
    for (std::size_t k = 0; k < layout.n_cells(); ++k) {
      const auto ids = boundary_ids_of(layout, k);
      for (int side = 0; side < 2 * dim; ++side)
        if (ids[side] == id)
          add_side(k, side, 1.);
    }
  }

  /// For 1D.
  void add_position(const double x)
  {
    for (std::size_t k = 0; k < layout.n_cells(); ++k) {
      const Shape<dim> shape = shape_of(layout, k);
      const double before = snapped(x - shape.origin[0]);
      const double after = snapped(shape.nodes.back()[0] - (x - shape.origin[0]));
      if (before < 0. || after < 0.)
        continue;
      const double share = before == 0. ? share_of(k, 0) : after == 0. ? share_of(k, 1) : 1.;
      add_side(k, 0, -share * after / (before + after));
      add_side(k, 1, share * before / (before + after));
    }
  }

  /// For 2D.
  void add_segment(const Values<dim> &start, const Values<dim> &end)
  {
    const double length = norm(end - start);
    if (!(length > tolerance))
      throw InputError("two corners of a section coincide");
    for (std::size_t k = 0; k < layout.n_cells(); ++k) {
      const Shape<dim> shape = shape_of(layout, k);
      auto [entry, exit, share] = chord_of(k, shape, start, unit(end - start));
      if (!(entry.along < exit.along) || exit.along <= tolerance ||
          entry.along >= length - tolerance)
        continue;
      if (entry.along < -tolerance)
        move_to(start, shape, entry.reference);
      if (exit.along > length + tolerance)
        move_to(end, shape, exit.reference);
      add_path(k, entry.reference, exit.reference, share);
    }
  }

  std::vector<FaceWeight> weights;

private:
  /// Where a line meets the outline of a cell, and how far along the line that is.
  struct Crossing
  {
    double along;
    Position<dim> reference = {};
  };

  struct Chord
  {
    Crossing entry = {infinity}, exit = {-infinity};
    double share = 1.;
  };

  /// A section that misses a vertex by the errors of a mesh generator goes through it.
  double snapped(const double distance) const
  {
    return std::abs(distance) <= tolerance ? 0. : distance;
  }

  /// Each of the two cells at a face counts half of a section that lies on the face.
  double share_of(const std::size_t cell, const int side) const
  {
    return boundary_ids_of(layout, cell)[side] ||
                   (!topology.box && topology.mesh.cells[cell].links[side].is_periodic)
               ? 1.
               : 0.5;
  }

  /// The part of an endless line within a cell, whose sides are taken as straight.
  Chord chord_of(const std::size_t cell, const Shape<dim> &shape, const Values<dim> &start,
                 const Values<dim> &tangent) const
  {
    Chord chord;
    for (int side = 0; side < 2 * dim; ++side) {
      const Values<dim> a = (shape.origin - start) + shape.nodes[side_node(side, 0)];
      const Values<dim> b = (shape.origin - start) + shape.nodes[side_node(side, 2)];
      const auto cross_at = [&](const double fraction) {
        Crossing crossing = {dot(tangent, a + fraction * (b - a))};
        crossing.reference[side / 2] = side % 2;
        crossing.reference[side_direction(side, 0)] = fraction;
        chord.entry = crossing.along < chord.entry.along ? crossing : chord.entry;
        chord.exit = crossing.along > chord.exit.along ? crossing : chord.exit;
      };
      const double left_a = snapped(cross(tangent, a)), left_b = snapped(cross(tangent, b));
      if (left_a == 0. && left_b == 0.) {
        chord.share = share_of(cell, side);
        cross_at(0.);
        cross_at(1.);
      } else if (std::min(left_a, left_b) <= 0. && std::max(left_a, left_b) >= 0.) {
        cross_at(left_a / (left_a - left_b));
      }
    }
    return chord;
  }

  static void move_to(const Values<dim> &x, const Shape<dim> &shape, Position<dim> &reference)
  {
    reference = shape.locate(x).value_or(reference);
    for (double &coordinate : reference)
      coordinate = std::clamp(coordinate, 0., 1.);
  }

  /// The flux to the right of a straight path in the reference cell is the integral of
  /// F dy - G dx, where F and G are interpolated between the total fluxes of opposite sides.
  void add_path(const std::size_t cell, const Position<dim> &from, const Position<dim> &to,
                const double share)
  {
    for (int side = 0; side < 2 * dim; ++side) {
      const int along = side_direction(side, 0);
      const double factor = side == 1 || side == 2 ? share : -share;
      const auto nearness = [&](const Position<dim> &x) {
        return side % 2 == 0 ? 1. - x[side / 2] : x[side / 2];
      };
      // Beside finer cells, the two halves of a side have their own fluxes. Their difference adds a
      // field without divergence, which has this stream function.
      const auto stream = [&](const Position<dim> &x) {
        return nearness(x) * std::min(x[along], 1. - x[along]);
      };
      add_side(cell, side,
               factor * 0.5 * (nearness(from) + nearness(to)) * (to[along] - from[along]),
               factor * (stream(to) - stream(from)));
    }
  }

  /// Counts the outflow through a side with a weight. If the side has two faces, the first gains
  /// the `imbalance` and the second loses it.
  void add_side(const std::size_t cell, const int side, const double weight, double imbalance = 0.)
  {
    const auto faces = grid.faces_of(cell, side);
    imbalance = faces.size() == 2 ? imbalance : 0.;
    for (const auto &[slot, outward_area] : faces) {
      weights.push_back({slot, (weight + imbalance) * outward_area});
      imbalance = -imbalance;
    }
  }

  const GridStorage<dim> &grid;
  const Layout<dim> &layout;
  const Topology<dim> &topology;
  double tolerance;
};
} // namespace

template <int dim>
std::vector<FaceWeight> face_weights(const Gauge<dim> &gauge, const GridStorage<dim> &grid)
{
  FaceWeigher<dim> weigher(grid);
  const std::vector<Position<dim>> &corners = gauge.section;
  if (corners.empty()) {
    weigher.add_boundary(gauge.id);
  } else if constexpr (dim == 1) {
    if (corners.size() > 1)
      throw InputError("in 1D, a section is one position");
    weigher.add_position(corners[0][0]);
  } else if constexpr (dim == 2) {
    if (corners.size() < 2)
      throw InputError("in 2D, a section needs two ends, as in 'bridge: 10, 0, 10, 50'");
    for (std::size_t i = 1; i < corners.size(); ++i)
      weigher.add_segment(to_values<dim>(corners[i - 1]), to_values<dim>(corners[i]));
  } else {
    throw InputError("sections exist in 1D and 2D; in 3D, name a boundary");
  }
  return std::move(weigher.weights);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<FaceWeight> face_weights(const Gauge<dim> &, const GridStorage<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
