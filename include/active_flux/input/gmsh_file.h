#pragma once

#include <active_flux/base/values.h>

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// The name of one of Gmsh's physical groups.
struct PhysicalName
{
  int dimension; ///< Negative in the format 2.0, which does not tell.
  unsigned int id;
  std::string name;
};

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
    std::size_t membership;            ///< Its entry in `memberships`.
  };

  std::vector<Values<2>> nodes;

  /// Before the format 4, an element is repeated for each physical group that it is in.
  std::vector<Element> lines, cells;

  /// Sets of the ids of physical groups.
  std::vector<std::set<unsigned int>> memberships;
  std::vector<PhysicalName> names;
};

/// Reads the formats 1, 2 and 4, as text or binary, and joins any partitions. Throws an InputError
/// that names the file and the cause.
GmshFile read_gmsh_file(const std::filesystem::path &path);
} // namespace ActiveFlux::internal
