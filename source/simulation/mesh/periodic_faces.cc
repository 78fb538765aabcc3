#include <active_flux/base/exceptions.h>
#include <active_flux/simulation/mesh/coarse_mesh.h>

#include <deal.II/grid/grid_tools.h>

namespace ActiveFlux::internal
{
namespace
{
using Face = dealii::Triangulation<2>::active_face_iterator;

struct PeriodicSides
{
  std::array<std::vector<Face>, 4> faces; ///< In order along each side of the bounding box.
  std::array<dealii::Point<2>, 2> corners;
  double tolerance;
};

PeriodicSides find_sides(const dealii::Triangulation<2> &mesh, const Boundaries<2> &boundaries)
{
  const auto [lower, upper] = dealii::BoundingBox<2>(mesh.get_vertices()).get_boundary_points();
  PeriodicSides sides = {{}, {lower, upper}, 1e-8 * lower.distance(upper)};
  for (const auto &face : mesh.active_face_iterators())
    if (face->at_boundary() && boundaries.kind_of(face->boundary_id()) == BoundaryKind::periodic) {
      const auto distance = [&](const int side, const int v) {
        return std::abs(face->vertex(v)[side / 2] - sides.corners[side % 2][side / 2]);
      };
      int side = 0;
      while (side < 4 && distance(side, 0) + distance(side, 1) > sides.tolerance)
        ++side;
      if (side == 4)
        throw InputError(text("the boundary ", face->boundary_id(),
                              " is periodic, but its face at (", face->center()[0], ", ",
                              face->center()[1], ") lies on no side of the bounding box"),
                         "Boundary");
      sides.faces[side].push_back(face);
    }
  for (int side = 0; side < 4; ++side)
    std::sort(sides.faces[side].begin(), sides.faces[side].end(),
              [&](const Face &a, const Face &b) {
                return a->center()[1 - side / 2] < b->center()[1 - side / 2];
              });
  return sides;
}
} // namespace

std::array<bool, 2> align_periodic_faces(dealii::Triangulation<2> &mesh,
                                         const Boundaries<2> &boundaries)
{
  const PeriodicSides sides = find_sides(mesh, boundaries);
  for (const int d : {0, 1}) {
    const std::vector<Face> &lower = sides.faces[2 * d];
    const std::vector<Face> &upper = sides.faces[2 * d + 1];
    const std::string names = d == 0 ? "the left and right sides" : "the bottom and top sides";
    if (lower.empty() != upper.empty())
      throw InputError("periodicity is one-sided: " + names + " must both be periodic, or neither",
                       "Boundary");
    const auto end = [&](const Face &face, const int which) -> dealii::Point<2> & {
      return face->vertex(face->vertex(0)[1 - d] < face->vertex(1)[1 - d] ? which : 1 - which);
    };
    for (std::size_t f = 0; f < lower.size(); ++f)
      for (const int which : {0, 1}) {
        if (lower.size() != upper.size() ||
            std::abs(end(lower[f], which)[1 - d] - end(upper[f], which)[1 - d]) > sides.tolerance)
          throw InputError(
              names + " are periodic, but their nodes do not match (in Gmsh, use Periodic Curve)",
              "Boundary");
        end(lower[f], which)[d] = sides.corners[0][d];
        end(upper[f], which) = end(lower[f], which);
        end(upper[f], which)[d] = sides.corners[1][d];
      }
  }
  return {!sides.faces[0].empty(), !sides.faces[2].empty()};
}

void join_periodic_faces(dealii::Triangulation<2> &mesh, const Boundaries<2> &boundaries)
{
  // deal.II finds the sides by their ids, so they get ids of their own for a moment.
  constexpr dealii::types::boundary_id spare = dealii::numbers::internal_face_boundary_id - 4;
  const PeriodicSides sides = find_sides(mesh, boundaries);
  std::vector<std::pair<Face, dealii::types::boundary_id>> old_ids;
  for (int side = 0; side < 4; ++side)
    for (const Face &face : sides.faces[side]) {
      old_ids.emplace_back(face, face->boundary_id());
      face->set_boundary_id(spare + side);
    }
  std::vector<dealii::GridTools::PeriodicFacePair<dealii::Triangulation<2>::cell_iterator>> pairs;
  for (const int d : {0, 1})
    if (!sides.faces[2 * d].empty())
      dealii::GridTools::collect_periodic_faces(mesh, spare + 2 * d, spare + 2 * d + 1, d, pairs);
  for (const auto &[face, id] : old_ids)
    face->set_boundary_id(id);
  if (!pairs.empty())
    mesh.add_periodicity(pairs);
}
} // namespace ActiveFlux::internal
