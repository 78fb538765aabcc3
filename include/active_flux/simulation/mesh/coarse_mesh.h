#pragma once

#include <active_flux/discretization/boundary.h>
#include <active_flux/input/gmsh_file.h>

#include <deal.II/grid/tria.h>

namespace ActiveFlux::internal
{
/// Builds a mesh of quadrilaterals. If the file has triangles, each becomes three cells and each
/// quadrilateral four. Boundary faces get the physical ids of their lines, or zero.
void triangulate(GmshFile file, dealii::Triangulation<2> &mesh);

/// Moves the periodic faces of an unrefined serial mesh onto exact translates of each other, across
/// its bounding box. Throws an InputError if they do not match. Returns the periodic directions.
std::array<bool, 2> align_periodic_faces(dealii::Triangulation<2> &mesh,
                                         const Boundaries<2> &boundaries);

/// Tells deal.II of these pairs, for the same mesh or a distributed copy.
void join_periodic_faces(dealii::Triangulation<2> &mesh, const Boundaries<2> &boundaries);
} // namespace ActiveFlux::internal
