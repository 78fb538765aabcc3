#include <active_flux/discretization/points.h>
#include <active_flux/simulation/mesh/seams.h>

#include <deal.II/numerics/rtree.h>

namespace ActiveFlux::internal
{
namespace
{
using Vector3 = Values<3>;

/// A face is probed at its centre, and this share of the way from each corner to that.
constexpr double corner_margin = 0.02;

/// Looks for cells at a few points just outside each outer face. Unlike the search in the plane, it
/// can miss a contact that is much smaller than the faces on both sides.
class FaceProber
{
public:
  FaceProber(const ElementMesh<3> &mesh, const std::vector<OuterFace> &outline)
      : mesh(mesh), outline(outline), rounding(rounding_error(mesh, outline))
  {
    for (const OuterFace &face : outline)
      outer_faces.emplace(face.cell, &face);
  }

  std::vector<Seam<3>> find() const
  {
    const dealii::RTree<Probe> tree = dealii::pack_rtree(probes());
    std::vector<Hit> hits;
    std::vector<Probe> near;
    for (std::size_t k = 0; k < mesh.cells.size(); ++k) {
      near.clear();
      tree.query(boost::geometry::index::intersects(box_of(k)), std::back_inserter(near));
      for (const auto &[x, face] : near)
        if (face->cell != k && contains(mesh.cells[k], to_values<3>(x)))
          hits.push_back({face, k, to_values<3>(x)});
    }

    // The two sides of a curved seam cut into each other, which is no overlap.
    std::vector<Seam<3>> seams;
    std::set<unsigned int> seam_nodes;
    for (const Hit &hit : hits)
      if (const OuterFace *other = face_against(hit)) {
        seams.push_back({hit.face, other, hit.place});
        for (const OuterFace *face : {hit.face, other})
          seam_nodes.insert(face->corners.begin(), face->corners.end());
      }
    for (const auto &[face, cell, x] : hits)
      if (std::none_of(face->corners.begin(), face->corners.end(),
                       [&](const unsigned int node) { return seam_nodes.count(node) > 0; }))
        refuse_overlap(mesh, face->cell, cell, x);
    return seams;
  }

private:
  using Probe = std::pair<dealii::Point<3>, const OuterFace *>;

  /// A probe that lies in a cell.
  struct Hit
  {
    const OuterFace *face;
    std::size_t cell;
    Vector3 place;
  };

  Vector3 corner(const OuterFace &face, const std::size_t i) const
  {
    return mesh.nodes[face.corners[i % face.corners.size()]];
  }

  Vector3 normal(const OuterFace &face) const
  {
    return unit(
        cross(unit(corner(face, 2) - corner(face, 0)), unit(corner(face, 3) - corner(face, 1))));
  }

  double length(const OuterFace &face) const
  {
    double longest = 0.;
    for (std::size_t i = 0; i < face.corners.size(); ++i)
      longest = std::max(longest, norm(corner(face, i + 1) - corner(face, i)));
    return longest;
  }

  std::vector<Probe> probes() const
  {
    std::vector<Probe> all;
    for (const OuterFace &face : outline) {
      const Vector3 outwards = normal(face);
      const double height = std::abs(dot(
          outwards, mesh.centre_of(face.corners) - mesh.centre_of(mesh.cells[face.cell].corners)));
      const double gap = rounding + std::min(Seam<3>::gap_per_length * length(face),
                                             Seam<3>::gap_per_height * height);
      const GmshShape &shape = gmsh_shape(2, face.corners.size());
      const auto add = [&](const ReferencePoint &x) {
        all.emplace_back(
            to_point<3>(corner(face, 0) + (mesh.way_to(x, shape, face.corners) + gap * outwards)),
            &face);
      };
      add(shape.centre());
      for (const ReferencePoint &x : shape.corners)
        add(blend(x, shape.centre(), corner_margin));
    }
    return all;
  }

  dealii::BoundingBox<3> box_of(const std::size_t cell) const
  {
    std::vector<dealii::Point<3>> corners;
    for (const unsigned int node : mesh.cells[cell].corners)
      corners.push_back(to_point<3>(mesh.nodes[node]));
    return {corners};
  }

  /// By Newton's method, since the faces of a hexahedron need not be plane.
  bool contains(const ElementMesh<3>::Cell &cell, const Vector3 &point) const
  {
    const GmshShape &shape = cell.shape();
    const Vector3 &origin = mesh.nodes[cell.corners[0]];
    const double scale = 1. / norm(mesh.nodes[cell.corners[1]] - origin);
    ReferencePoint x = shape.centre();
    for (int iteration = 0; iteration < 20; ++iteration) {
      const Vector3 here = mesh.way_to(x, shape, cell.corners);
      std::array<Vector3, 3> jacobian;
      for (int d = 0; d < 3; ++d) {
        // The map is linear in each coordinate, so this difference is exact.
        const Vector3 slope = mesh.way_to(x + ReferencePoint::unit(d), shape, cell.corners) - here;
        for (int row = 0; row < 3; ++row)
          jacobian[row][d] = scale * slope[row];
      }
      const ReferencePoint step = solve(jacobian, scale * (point - origin - here));
      x += step;
      const GmshShape::Barycentric coordinates = shape.barycentric(x);
      const double depth =
          *std::min_element(coordinates.begin(), coordinates.begin() + shape.n_barycentric());
      if (!(depth > -2.))
        return false;
      // A probe may lie on a face between two cells.
      if (norm(step) < 1e-8)
        return depth > -1e-10;
    }
    return false;
  }

  /// The outer face of the cell that was hit, if that runs against the probed one.
  const OuterFace *face_against(const Hit &hit) const
  {
    for (auto [entry, end] = outer_faces.equal_range(hit.cell); entry != end; ++entry) {
      const OuterFace &other = *entry->second;
      const double sag = std::abs(dot(normal(other), hit.place - mesh.centre_of(other.corners)));
      if (dot(normal(*hit.face), normal(other)) < -Seam<3>::least_cosine &&
          sag < Seam<3>::largest_sag * std::max(length(*hit.face), length(other)))
        return &other;
    }
    return nullptr;
  }

  const ElementMesh<3> &mesh;
  const std::vector<OuterFace> &outline;
  double rounding;
  std::multimap<std::size_t, const OuterFace *> outer_faces; ///< By cell.
};
} // namespace

std::vector<Seam<3>> find_seams(const ElementMesh<3> &mesh, const std::vector<OuterFace> &outline)
{
  return FaceProber(mesh, outline).find();
}
} // namespace ActiveFlux::internal
