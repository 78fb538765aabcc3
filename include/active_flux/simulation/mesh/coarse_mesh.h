#pragma once

#include <active_flux/input/gmsh_file.h>

#include <deal.II/grid/tria.h>

namespace ActiveFlux::internal
{
/// Builds a mesh of quadrilaterals. If the file has triangles, each becomes three cells and each
/// quadrilateral four. A boundary face gets the id of its physical curve, or zero; of several
/// curves, a `preferred` one or else the lowest.
void triangulate(GmshFile file, dealii::Triangulation<2> &mesh,
                 const std::vector<PhysicalName> &preferred = {});

/// A face of a coarse mesh, and of any copy of it.
struct CoarseFace
{
  int cell;
  unsigned int number;
};

/// The periodic faces of a coarse mesh, paired across its bounding box.
class PeriodicSides
{
public:
  /// Moves the faces onto exact translates of each other. Throws an InputError if they do not
  /// match.
  PeriodicSides(dealii::Triangulation<2> &coarse, const std::vector<CoarseFace> &periodic);

  std::array<bool, 2> directions() const { return {!faces[0].empty(), !faces[2].empty()}; }

  /// Tells deal.II of the pairs, for an unrefined copy of the mesh.
  void join(dealii::Triangulation<2> &mesh) const;

  /// Whether a periodic side also has faces of another kind.
  bool are_partial = false;

private:
  std::array<std::vector<CoarseFace>, 4> faces; ///< In order along each side.
};
} // namespace ActiveFlux::internal
