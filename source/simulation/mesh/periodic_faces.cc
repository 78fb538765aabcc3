#include <active_flux/simulation/mesh/coarse_mesh.h>

#include <deal.II/grid/grid_tools.h>

namespace ActiveFlux::internal
{
namespace
{
/// For each vertex of a face, the number of its copy in the opposite face.
template <int dim>
using VertexCopies = std::array<unsigned int, (1U << (dim - 1))>;

/// Has deal.II find how two faces that are exact translates are turned against each other. Its
/// tolerance is absolute, so it sees each direction scaled by a power of two, which is undone
/// exactly.
template <int dim, class FacePair>
bool orient(FacePair &pair, const int direction)
{
  const std::array faces = {pair.cell[0]->face(pair.face_idx[0]),
                            pair.cell[1]->face(pair.face_idx[1])};
  std::array<int, dim> exponents = {};
  for (int d = 0; d < dim; ++d)
    if (d != direction)
      exponents[d] = std::ilogb(faces[0]->bounding_box().side_length(d));
  const auto scale = [&](const int sign) {
    for (const auto &face : faces)
      for (const unsigned int v : face->vertex_indices())
        for (int d = 0; d < dim; ++d)
          face->vertex(v)[d] = std::ldexp(face->vertex(v)[d], sign * exponents[d]);
  };

  scale(-1);
#if DEAL_II_VERSION_GTE(9, 6, 0)
  const auto match = dealii::GridTools::orthogonal_equality(faces[0], faces[1], direction);
  pair.orientation = match.value_or(0);
#else
  const bool match =
      dealii::GridTools::orthogonal_equality(pair.orientation, faces[0], faces[1], direction);
#endif
  scale(1);
  return static_cast<bool>(match);
}

/// The sides of the bounding box of a coarse mesh, numbered like the faces of a cell.
template <int dim>
class BoundingSides
{
public:
  using Point = dealii::Point<dim>;

  BoundingSides(dealii::Triangulation<dim> &mesh, const dealii::Mapping<dim> *mapping)
      : mesh(mesh), mapping(mapping)
  {
    const auto [lower, upper] = dealii::BoundingBox<dim>(mesh.get_vertices()).get_boundary_points();
    corners = {lower, upper};

    // The errors of a mesh generator go with the size of the whole mesh, but across a thin one that
    // would be more than a cell.
    tolerances.fill(1e-8 * lower.distance(upper) + 1e-14 * lower.norm());
    for (const auto &cell : mesh.active_cell_iterators())
      for (int d = 0; d < dim && cell->at_boundary(); ++d)
        tolerances[d] = std::min(tolerances[d], 0.01 * cell->bounding_box().side_length(d));
  }

  std::optional<int> side_of(const typename dealii::Triangulation<dim>::face_iterator &face) const
  {
    for (int side = 0; side < 2 * dim; ++side) {
      double distance = 0.;
      for (const unsigned int v : face->vertex_indices())
        distance += std::abs(face->vertex(v)[side / 2] - corners[side % 2][side / 2]);
      if (distance <= (dim - 1) * tolerances[side / 2])
        return side;
    }
    return std::nullopt;
  }

  /// Orders the faces across the direction `d` along a line that is askew to the rows of a grid.
  /// The positions on it are in units of the tolerances.
  std::multimap<double, CoarseFace> ordered(const std::vector<CoarseFace> &faces, const int d) const
  {
    std::multimap<double, CoarseFace> result;
    for (const CoarseFace &face : faces) {
      const Point x = in_tolerances(face.in(mesh)->center(), corners[0]);
      result.emplace(x[(d + 1) % dim] + (dim == 3 ? 0.7548776662 * x[(d + 2) % dim] : 0.), face);
    }
    return result;
  }

  /// The nearest of the `others` to a face at some `position` in their order, or their end.
  auto opposite(const CoarseFace &face, const double position,
                const std::multimap<double, CoarseFace> &others, const int d) const
  {
    auto nearest = others.end();
    double least = 1.;
    for (auto other = others.lower_bound(position - 2.);
         other != others.end() && other->first <= position + 2.; ++other)
      if (const double gap = mismatch(face.in(mesh)->center(), other->second.in(mesh)->center(), d);
          gap <= least)
        std::tie(nearest, least) = std::pair{other, gap};
    return nearest;
  }

  /// Moves two faces onto exact translates. Returns whether they match across the direction `d`.
  bool align(const CoarseFace &lower, const CoarseFace &upper, const int d)
  {
    VertexCopies<dim> copies = {};
    for (unsigned int v = 0; v < copies.size(); ++v) {
      const auto gap = [&](const unsigned int copy) {
        return mismatch(lower.in(mesh)->vertex(v), upper.in(mesh)->vertex(copy), d);
      };
      for (unsigned int copy = 1; copy < copies.size(); ++copy)
        copies[v] = gap(copy) < gap(copies[v]) ? copy : copies[v];
      if (gap(copies[v]) > 1. || std::count(copies.begin(), copies.begin() + v, copies[v]) > 0)
        return false;
    }
    if (mapping != nullptr && !curve_alike(lower, upper, copies, d))
      return false;
    for (unsigned int v = 0; v < copies.size(); ++v) {
      Point &original = lower.in(mesh)->vertex(v);
      Point &copy = upper.in(mesh)->vertex(copies[v]);
      original[d] = corners[0][d];
      copy = original;
      copy[d] = corners[1][d];
    }
    return true;
  }

private:
  /// The difference of two points, in units of the tolerances.
  Point in_tolerances(Point a, const Point &b) const
  {
    for (int d = 0; d < dim; ++d)
      a[d] = (a[d] - b[d]) / tolerances[d];
    return a;
  }

  /// The largest component of that difference, apart from the direction `d`.
  double mismatch(const Point &a, const Point &b, const int d) const
  {
    const Point difference = in_tolerances(a, b);
    double largest = 0.;
    for (int e = 0; e < dim; ++e)
      largest = std::max(largest, e == d ? 0. : std::abs(difference[e]));
    return largest;
  }

  /// The mapping's node between two vertices of a face.
  Point node_between(const CoarseFace &face, const unsigned int a, const unsigned int b) const
  {
    const auto cell = face.cell_in(mesh);
    Point x;
    for (const unsigned int v : cell->vertex_indices())
      for (const unsigned int end : {a, b})
        if (cell->vertex_index(v) == face.in(mesh)->vertex_index(end))
          x += 0.5 * dealii::GeometryInfo<dim>::unit_cell_vertex(v);
    return mapping->transform_unit_to_real_cell(cell, x);
  }

  bool curve_alike(const CoarseFace &lower, const CoarseFace &upper,
                   const VertexCopies<dim> &copies, const int d) const
  {
    for (unsigned int a = 0; a < copies.size(); ++a)
      for (unsigned int b = 0; b < a; ++b) {
        Point shifted = node_between(lower, a, b);
        shifted[d] += corners[1][d] - corners[0][d];
        if (in_tolerances(shifted, node_between(upper, copies[a], copies[b])).norm() > 2.)
          return false;
      }
    return true;
  }

  dealii::Triangulation<dim> &mesh;
  const dealii::Mapping<dim> *mapping;
  std::array<Point, 2> corners;
  std::array<double, dim> tolerances;
};
} // namespace

template <int dim>
PeriodicSides<dim>::PeriodicSides(dealii::Triangulation<dim> &coarse,
                                  const dealii::Mapping<dim> *mapping,
                                  const std::vector<CoarseFace> &periodic)
{
  if (periodic.empty())
    return;
  BoundingSides<dim> box(coarse, mapping);
  const auto place_of = [&](const CoarseFace &face) {
    return place(to_values<dim>(face.in(coarse)->center()));
  };
  std::array<std::vector<CoarseFace>, std::size_t{2} * dim> faces;
  for (const CoarseFace &face : periodic)
    if (const std::optional<int> side = box.side_of(face.in(coarse)))
      faces[*side].push_back(face);
    else
      throw InputError(text("the face at ", place_of(face),
                            " is periodic, but lies on no side of the bounding box"),
                       "Boundary");

  for (int d = 0; d < dim; ++d) {
    const std::string names = std::array{"the left and right sides", "the bottom and top sides",
                                         "the two sides across z"}[d];
    directions[d] = !faces[2 * d].empty();
    if (directions[d] == faces[2 * d + 1].empty())
      throw InputError("periodicity is one-sided: " + names + " must both be periodic, or neither",
                       "Boundary");
    const auto unmatched = [&](const CoarseFace &face) {
      return InputError(text("the periodic faces of ", names, " do not match at ", place_of(face),
                             " (in Gmsh, use Periodic ", dim == 2 ? "Curve)" : "Surface)"),
                        "Boundary");
    };
    auto others = box.ordered(faces[2 * d + 1], d);
    for (const auto &[position, lower] : box.ordered(faces[2 * d], d)) {
      const auto upper = box.opposite(lower, position, others, d);
      if (upper == others.end() || !box.align(lower, upper->second, d))
        throw unmatched(lower);
      pairs.push_back({lower, upper->second, d});
      others.erase(upper);
    }
    if (!others.empty())
      throw unmatched(others.begin()->second);
  }
}

// GridTools::collect_periodic_faces would also find the pairs, but in quadratic time.
template <int dim>
void PeriodicSides<dim>::join(dealii::Triangulation<dim> &mesh) const
{
  using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;
  std::vector<dealii::GridTools::PeriodicFacePair<CellIterator>> joined;
  for (const auto &[lower, upper, direction] : pairs) {
    auto &pair = joined.emplace_back();
    pair.cell[0] = lower.cell_in(mesh);
    pair.cell[1] = upper.cell_in(mesh);
    pair.face_idx[0] = lower.number;
    pair.face_idx[1] = upper.number;
    if (!orient<dim>(pair, direction))
      throw InputError("deal.II cannot match the periodic face at " +
                           place(to_values<dim>(lower.in(mesh)->center())),
                       "Boundary");
  }
  if (!joined.empty())
    mesh.add_periodicity(joined);
}

template class PeriodicSides<2>;
template class PeriodicSides<3>;
} // namespace ActiveFlux::internal
