#pragma once

#include <cstdint>
#include <optional>

namespace ActiveFlux::internal
{
/// Gmsh lists the corners of an element first, then the nodes on its edges, and then those inside.
struct GmshElementType
{
  int dimension, n_corners, n_nodes;
};

/// The point, line, triangle or quadrilateral of any order that Gmsh knows by a number.
std::optional<GmshElementType> gmsh_element_type(std::int64_t number);

/// Whether the number is that of a tetrahedron, hexahedron, prism or pyramid.
bool is_gmsh_volume(std::int64_t number);
} // namespace ActiveFlux::internal
