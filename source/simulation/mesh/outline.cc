#include <active_flux/base/exceptions.h>
#include <active_flux/simulation/mesh/outline.h>

#include <boost/pending/disjoint_sets.hpp>

#include <iomanip>
#include <map>

namespace ActiveFlux::internal
{
namespace
{
std::pair<unsigned int, unsigned int> nodes_of(const OuterEdge &edge)
{
  return std::minmax(edge.start, edge.end);
}

/// The edges of all cells. Those between the same two nodes follow each other.
std::vector<OuterEdge> sorted_edges(const GmshFile &file)
{
  std::vector<OuterEdge> edges;
  for (std::size_t k = 0; k < file.cells.size(); ++k) {
    const std::vector<unsigned int> &corners = file.cells[k].corners;
    for (std::size_t i = 0; i < corners.size(); ++i)
      edges.push_back({corners[i], corners[(i + 1) % corners.size()], k, 0, 0});
  }
  std::stable_sort(edges.begin(), edges.end(), [](const OuterEdge &a, const OuterEdge &b) {
    return std::pair{nodes_of(a), a.start} < std::pair{nodes_of(b), b.start};
  });
  return edges;
}

void assign_ids(std::vector<OuterEdge> &outline, const GmshFile &file,
                const std::vector<PhysicalName> &preferred)
{
  std::map<std::pair<unsigned int, unsigned int>, std::set<std::size_t>> memberships;
  for (const GmshFile::Element &line : file.lines)
    memberships[std::minmax(line.corners[0], line.corners[1])].insert(line.membership);

  for (OuterEdge &edge : outline) {
    const PhysicalName *chosen = nullptr;
    for (const std::size_t membership : memberships[nodes_of(edge)]) {
      const std::set<unsigned int> &ids = file.memberships[membership];
      if (!ids.empty() && (edge.id == 0 || *ids.begin() < edge.id))
        edge.id = *ids.begin();
      for (const PhysicalName &group : preferred)
        if (ids.count(group.id) > 0) {
          if (chosen != nullptr && chosen->id != group.id)
            throw InputError(text("the edge at ",
                                  place(0.5 * (file.nodes[edge.start] + file.nodes[edge.end])),
                                  " is in both '", chosen->name, "' and '", group.name,
                                  "', but can have only one id; name only one of the two, and "
                                  "leave the other to Boundary/Default"));
          chosen = &group;
        }
    }
    if (chosen != nullptr)
      edge.id = chosen->id;
  }
}
} // namespace

std::vector<OuterEdge> find_outline(const GmshFile &file,
                                    const std::vector<PhysicalName> &preferred)
{
  const std::vector<OuterEdge> edges = sorted_edges(file);
  const auto has_twin_before = [&](const std::size_t e) {
    return e > 0 && e < edges.size() && nodes_of(edges[e - 1]) == nodes_of(edges[e]);
  };
  boost::disjoint_sets_with_storage<> parts(file.cells.size());
  std::vector<OuterEdge> outline;
  for (std::size_t e = 0; e < edges.size(); ++e)
    if (has_twin_before(e)) {
      const OuterEdge &twin = edges[e - 1];
      if (twin.start == edges[e].start)
        refuse_overlap(file.cells[twin.cell], file.cells[edges[e].cell],
                       0.5 * (file.nodes[twin.start] + file.nodes[twin.end]));
      parts.union_set(twin.cell, edges[e].cell);
    } else if (!has_twin_before(e + 1)) {
      outline.push_back(edges[e]);
    }
  for (OuterEdge &edge : outline)
    edge.part = parts.find_set(edge.cell);
  assign_ids(outline, file, preferred);
  return outline;
}

std::string place(const Values<2> &x)
{
  return text(std::setprecision(10), '(', x[0], ", ", x[1], ')');
}

void refuse_overlap(const GmshFile::Element &a, const GmshFile::Element &b, const Values<2> &x)
{
  throw InputError(text("the elements ", a.tag, " and ", b.tag, " overlap near ", place(x),
                        "; if they are of two surfaces, cut one out of the other with "
                        "BooleanDifference, or join them with BooleanFragments"));
}
} // namespace ActiveFlux::internal
