#pragma once

#include <active_flux/base/values.h>

#include <filesystem>
#include <vector>

namespace ActiveFlux::internal
{
/// The plane mesh in a Gmsh file. Of curved elements, only the corners are kept.
///
/// deal.II's own reader refuses triangles among quadrilaterals, tagged interior lines and cells of
/// both orientations, all of which Gmsh writes.
struct GmshFile
{
  struct Element
  {
    std::size_t tag;
    std::vector<unsigned int> corners; ///< In the order around the element.
    unsigned int physical_id;          ///< Zero if it has none; the lowest if it has several.
  };

  std::vector<Values<2>> nodes;
  std::vector<Element> lines, cells;
};

/// Reads the formats 2.2 and 4.1, as text or binary. Throws an InputError that names the cause.
GmshFile read_gmsh_file(const std::filesystem::path &path);
} // namespace ActiveFlux::internal
