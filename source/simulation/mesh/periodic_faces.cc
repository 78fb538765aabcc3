#include <active_flux/base/exceptions.h>
#include <active_flux/simulation/mesh/coarse_mesh.h>
#include <active_flux/simulation/mesh/outline.h>

#include <deal.II/grid/grid_tools.h>

namespace ActiveFlux::internal
{
namespace
{
using CoarseCell = dealii::Triangulation<2>::cell_iterator;
using Face = dealii::Triangulation<2>::face_iterator;

Face face_in(const dealii::Triangulation<2> &mesh, const CoarseFace &face)
{
  return CoarseCell(&mesh, 0, face.cell)->face(face.number);
}

/// Whether a face on a side across the direction `d` points along the other axis.
bool ascends(const Face &face, const int d)
{
  return face->vertex(0)[1 - d] < face->vertex(1)[1 - d];
}

struct BoundingSides
{
  explicit BoundingSides(const dealii::Triangulation<2> &mesh)
  {
    const auto [lower, upper] = dealii::BoundingBox<2>(mesh.get_vertices()).get_boundary_points();
    corners = {lower, upper};
    tolerance = 1e-8 * lower.distance(upper) + 1e-14 * lower.norm();
  }

  std::optional<int> side_of(const Face &face) const
  {
    const auto distance = [&](const int side, const int v) {
      return std::abs(face->vertex(v)[side / 2] - corners[side % 2][side / 2]);
    };
    for (int side = 0; side < 4; ++side)
      if (distance(side, 0) + distance(side, 1) <= tolerance)
        return side;
    return std::nullopt;
  }

  /// Returns false if the faces are not opposite to each other in the direction `d`.
  bool align(const Face &lower, const Face &upper, const int d) const
  {
    for (const int end : {0, 1}) {
      dealii::Point<2> &original = lower->vertex(end);
      dealii::Point<2> &copy =
          upper->vertex(ascends(lower, d) == ascends(upper, d) ? end : 1 - end);
      if (std::abs(original[1 - d] - copy[1 - d]) > tolerance)
        return false;
      original[d] = corners[0][d];
      copy = original;
      copy[d] = corners[1][d];
    }
    return true;
  }

  std::array<dealii::Point<2>, 2> corners;
  double tolerance;
};
} // namespace

PeriodicSides::PeriodicSides(dealii::Triangulation<2> &coarse,
                             const std::vector<CoarseFace> &periodic)
{
  const BoundingSides box(coarse);
  const auto centre = [&](const CoarseFace &face) {
    const dealii::Point<2> x = face_in(coarse, face)->center();
    return Values<2>{x[0], x[1]};
  };
  for (const CoarseFace &face : periodic)
    if (const std::optional<int> side = box.side_of(face_in(coarse, face)))
      faces[*side].push_back(face);
    else
      throw InputError(text("the face at ", place(centre(face)),
                            " is periodic, but lies on no side of the bounding box"),
                       "Boundary");

  for (const int d : {0, 1}) {
    std::vector<CoarseFace> &lower = faces[2 * d];
    std::vector<CoarseFace> &upper = faces[2 * d + 1];
    const std::string names = d == 0 ? "the left and right sides" : "the bottom and top sides";
    if (lower.empty() != upper.empty())
      throw InputError("periodicity is one-sided: " + names + " must both be periodic, or neither",
                       "Boundary");
    for (std::vector<CoarseFace> *side : {&lower, &upper})
      std::sort(side->begin(), side->end(), [&](const CoarseFace &a, const CoarseFace &b) {
        return centre(a)[1 - d] < centre(b)[1 - d];
      });
    for (std::size_t f = 0; f < std::max(lower.size(), upper.size()); ++f)
      if (f >= std::min(lower.size(), upper.size()) ||
          !box.align(face_in(coarse, lower[f]), face_in(coarse, upper[f]), d))
        throw InputError(text("the periodic faces of ", names, " do not match at ",
                              place(centre(f < lower.size() ? lower[f] : upper[f])),
                              " (in Gmsh, use Periodic Curve)"),
                         "Boundary");
  }

  std::size_t n_faces = 0;
  for (const auto &face : coarse.active_face_iterators())
    if (const auto side = face->at_boundary() ? box.side_of(face) : std::nullopt)
      n_faces += faces[*side].empty() ? 0 : 1;
  are_partial = n_faces > periodic.size();
}

// GridTools::collect_periodic_faces has an absolute tolerance, and takes quadratic time.
void PeriodicSides::join(dealii::Triangulation<2> &mesh) const
{
  constexpr unsigned int parallel = 0b001, flipped = 0b011;
  std::vector<dealii::GridTools::PeriodicFacePair<CoarseCell>> pairs;
  for (const int d : {0, 1})
    for (std::size_t f = 0; f < faces[2 * d].size(); ++f) {
      const CoarseFace &lower = faces[2 * d][f];
      const CoarseFace &upper = faces[2 * d + 1][f];
      const bool agree = ascends(face_in(mesh, lower), d) == ascends(face_in(mesh, upper), d);
      pairs.push_back({{CoarseCell(&mesh, 0, lower.cell), CoarseCell(&mesh, 0, upper.cell)},
                       {lower.number, upper.number},
                       agree ? parallel : flipped,
                       dealii::FullMatrix<double>()});
    }
  if (!pairs.empty())
    mesh.add_periodicity(pairs);
}
} // namespace ActiveFlux::internal
