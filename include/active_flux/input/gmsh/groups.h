#pragma once

#include <active_flux/input/gmsh/scanner.h>
#include <active_flux/input/gmsh_file.h>

#include <map>

namespace ActiveFlux::internal
{
/// Reads which physical groups there are, and finds the `membership` of elements in them.
class GmshGroups
{
public:
  GmshGroups(GmshScanner &in, GmshFile &file) : in(in), file(file) {}

  void read_names();

  // From the format 4 on, an element belongs to an entity, and that to the groups.

  void read_entities(bool are_partitioned);

  /// For the elements of an entity, which are read next.
  std::size_t membership_of_block(std::int64_t dimension, std::int64_t tag);

  /// Before, it names one group itself, or zero.
  std::size_t membership_in(std::int64_t id);

  /// Returns the faces that Gmsh has put into groups for each partition to their own groups.
  /// Throws an InputError if the file is one of several that a mesh was split into.
  void join_partitions();

private:
  void read_entity(int dimension, bool is_partitioned);
  std::size_t membership_of_entity(std::int64_t dimension, std::int64_t tag);

  GmshScanner &in;
  GmshFile &file;
  std::map<std::pair<std::int64_t, std::int64_t>, std::size_t> by_entity;
  std::map<std::int64_t, std::size_t> by_id;
  std::map<unsigned int, int> original_ids; ///< Of the groups of faces for one partition.
  std::uint64_t n_partitions = 0;
  std::map<std::int64_t, std::int64_t> partitions; ///< Of the entities that may have cells.
  std::set<std::int64_t> partitions_with_cells;
};
} // namespace ActiveFlux::internal
