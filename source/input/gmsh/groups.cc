#include <active_flux/base/exceptions.h>
#include <active_flux/input/gmsh/groups.h>

#include <cstdio>
#include <utility>

namespace ActiveFlux::internal
{
namespace
{
/// The sign of an id gives only the orientation.
void add_group(std::set<unsigned int> &groups, const std::int64_t id)
{
  if (id != 0)
    groups.insert(static_cast<unsigned int>(std::abs(id)));
}
} // namespace

void GmshGroups::read_names()
{
  for (auto n = in.count_on_own_line(); n > 0;) {
    const std::string line = in.line();
    std::istringstream words(line);
    if ((words >> std::ws).eof())
      continue;
    int dimension = -1;
    int id = 0;
    if (!(words >> id))
      in.refuse("the line before this one should hold the number and name of a physical group");
    if (std::isdigit((words >> std::ws).peek()) != 0) {
      dimension = id;
      words >> id >> std::ws;
    }
    std::string name;
    std::getline(words, name);
    name.erase(name.find_last_not_of(" \t") + 1);
    if (name.size() > 1 && name.front() == '"' && name.back() == '"')
      name = name.substr(1, name.size() - 2);
    const bool is_boundary = dimension == file.dimension - 1;
    if (int original = 0;
        is_boundary && std::sscanf(name.c_str(), "_part{%*9d}_physical{%9d}", &original) == 1)
      original_ids[id] = original;
    else if (id > 0 && !name.empty() && name.rfind("_part{", 0) != 0)
      file.names.push_back({static_cast<std::int16_t>(dimension), is_boundary || dimension < 0,
                            static_cast<unsigned int>(id), name});
    --n;
  }
}

void GmshGroups::read_entities(const bool are_partitioned)
{
  if (are_partitioned) {
    n_partitions = in.tag();
    for (auto n_ghost_entities = in.tag(); n_ghost_entities > 0; --n_ghost_entities)
      in.skip_integers(2);
  }
  std::array<std::uint64_t, 4> counts;
  for (std::uint64_t &count : counts)
    count = in.count();
  for (int dimension = 0; dimension < 4; ++dimension)
    for (; counts[dimension] > 0; --counts[dimension])
      read_entity(dimension, are_partitioned);
}

void GmshGroups::read_entity(const int dimension, const bool is_partitioned)
{
  const std::int64_t tag = in.integer();
  std::pair<std::int64_t, std::int64_t> parent = {dimension, 0};
  if (is_partitioned) {
    parent = {in.integer(), in.integer()};
    for (auto n = in.tag(); n > 0; --n)
      if (const std::int64_t partition = in.integer(); dimension == file.dimension)
        partitions[tag] = partition;
  }
  in.skip_reals(dimension == 0 && in.format == GmshFormat::v4_1 ? 3 : 6);
  std::set<unsigned int> groups;
  for (auto n = in.count(); n > 0; --n)
    add_group(groups, in.integer());
  if (dimension > 0)
    in.skip_integers(in.count());

  // A cut between partitions lists the groups of the entity that it runs through. A piece of an
  // entity may list groups that Gmsh has made up for the partition.
  if (parent.second != 0 && parent.first != dimension)
    return;
  if (const auto whole = by_entity.find(parent); parent.second != 0 && whole != by_entity.end())
    by_entity[{dimension, tag}] = whole->second;
  else
    file.memberships[membership_of_entity(dimension, tag)] = std::move(groups);
}

std::size_t GmshGroups::membership_of_entity(const std::int64_t dimension, const std::int64_t tag)
{
  const auto [entry, is_new] = by_entity.try_emplace({dimension, tag}, file.memberships.size());
  if (is_new)
    file.memberships.emplace_back();
  return entry->second;
}

// A file with one partition may list the entities of all, so only those with elements count.
std::size_t GmshGroups::membership_of_block(const std::int64_t dimension, const std::int64_t tag)
{
  if (dimension == file.dimension && partitions.count(tag) > 0)
    partitions_with_cells.insert(partitions[tag]);
  return membership_of_entity(dimension, tag);
}

std::size_t GmshGroups::membership_in(const std::int64_t id)
{
  const auto [entry, is_new] = by_id.try_emplace(id, file.memberships.size());
  if (is_new)
    add_group(file.memberships.emplace_back(), id);
  return entry->second;
}

void GmshGroups::join_partitions()
{
  for (std::set<unsigned int> &groups : file.memberships)
    for (const unsigned int id : std::exchange(groups, {}))
      add_group(groups, original_ids.count(id) > 0 ? std::int64_t{original_ids[id]} : id);
  if (n_partitions > 1 && partitions_with_cells.size() == 1)
    throw InputError(text("the file holds only the partition ", *partitions_with_cells.begin(),
                          " of ", n_partitions, "; save the mesh whole, without -part_split"));
}
} // namespace ActiveFlux::internal
