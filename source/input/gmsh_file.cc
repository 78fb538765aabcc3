#include <active_flux/base/exceptions.h>
#include <active_flux/base/range.h>
#include <active_flux/input/gmsh/element_types.h>
#include <active_flux/input/gmsh/groups.h>
#include <active_flux/input/text.h>

#include <unordered_map>

namespace ActiveFlux::internal
{
namespace
{
/// Reads the nodes and elements. A format has its own lists, and all share the entries of those.
class GmshReader
{
public:
  GmshReader(GmshScanner scanner, const int dimension) : in(std::move(scanner)), groups(in, file)
  {
    file.dimension = dimension;
  }

  GmshFile read()
  {
    for (std::string section; !(section = in.enter_section()).empty();)
      if (read_section(section))
        in.leave_section();
      else
        in.skip_section();
    check_cells();
    if (file.dimension == 2)
      check_plane();
    groups.join_partitions();
    return std::move(file);
  }

private:
  /// Returns false for a section that is of no interest.
  bool read_section(const std::string &name)
  {
    const bool has_blocks = in.format >= GmshFormat::v4_0;
    if (const bool is_parametric = name == "$ParametricNodes";
        is_parametric || name == "$Nodes" || name == "$NOD")
      has_blocks ? read_node_blocks() : read_node_list(is_parametric);
    else if (name == "$Elements")
      has_blocks ? read_element_blocks() : read_element_list();
    else if (name == "$ELM")
      read_first_element_list();
    else if (has_blocks && (name == "$Entities" || name == "$PartitionedEntities"))
      groups.read_entities(name != "$Entities");
    else if (name == "$PhysicalNames")
      groups.read_names();
    else
      return false;
    return true;
  }

  void read_node(const std::uint64_t tag)
  {
    const auto x = Values<3>::from([&](int) { return in.real(); });
    if (!is_finite(dot(x, x)))
      in.refuse(text("the node ", tag, " has a coordinate that is not finite, or far too large"));
    if (!node_numbers.emplace(tag, file.nodes.size()).second)
      in.refuse(text("the node ", tag, " is defined twice"));
    file.nodes.push_back(x);
  }

  void read_node_list(const bool is_parametric)
  {
    for (auto n = in.count_on_own_line(); n > 0; --n) {
      read_node(in.tag());
      if (is_parametric) {
        const std::int64_t dimension = in.integer();
        in.skip_integers(1);
        in.skip_reals(dimension == 1 || dimension == 2 ? dimension : 0);
      }
    }
  }

  /// Calls `read(dimension, entity)` for each block of a section in the format 4.
  template <class Read>
  void for_each_block(const Read &read)
  {
    const bool is_4_1 = in.format == GmshFormat::v4_1;
    auto n_blocks = in.count();
    for (int n_totals = is_4_1 ? 3 : 1; n_totals > 0; --n_totals)
      in.count();
    for (; n_blocks > 0; --n_blocks) {
      const std::int64_t first = in.integer();
      const std::int64_t second = in.integer();
      read(is_4_1 ? first : second, is_4_1 ? second : first);
    }
  }

  void read_node_blocks()
  {
    for_each_block([&](const std::int64_t dimension, std::int64_t /*entity*/) {
      const bool is_parametric = in.integer() != 0;
      const std::uint64_t n = in.count();
      std::vector<std::uint64_t> tags;
      while (in.format == GmshFormat::v4_1 && tags.size() < n)
        tags.push_back(in.tag());
      for (std::uint64_t i = 0; i < n; ++i) {
        read_node(tags.empty() ? in.tag() : tags[i]);
        in.skip_reals(is_parametric ? dimension : 0);
      }
    });
  }

  const GmshElementType &read_type()
  {
    const std::int64_t number = in.integer();
    const GmshElementType *type = gmsh_element_type(number);
    if (type == nullptr && !is_gmsh_pyramid(number))
      in.refuse(text("the type ", number,
                     " is that of no point, line, triangle, quadrilateral, "
                     "tetrahedron, prism or hexahedron"));
    if ((type == nullptr ? 3 : type->shape->dimension) > file.dimension)
      in.refuse(text("the mesh is three-dimensional: it has elements of the type ", number,
                     "; set Dimension = 3"));
    if (type == nullptr)
      in.refuse("the mesh has pyramids, which cannot be split into hexahedra that fit their "
                "neighbours. Gmsh puts them where tetrahedra meet quadrilaterals, so do not "
                "recombine the surfaces of a volume that it fills with tetrahedra");
    return *type;
  }

  void read_element(const std::uint64_t tag, const GmshElementType &type,
                    const std::size_t membership)
  {
    const bool is_cell = type.shape->dimension == file.dimension;
    GmshFile::Element element = {tag, &type, {}, membership};
    for (std::size_t i = 0; i < type.nodes.size(); ++i)
      if (const std::uint64_t node = in.tag(); is_cell || i < type.shape->corners.size()) {
        const auto number = node_numbers.find(node);
        if (number == node_numbers.end())
          in.refuse(text("the element ", tag, " uses the node ", node, ", which does not exist"));
        element.nodes.push_back(number->second);
      }
    if (type.shape->dimension >= file.dimension - 1)
      (is_cell ? file.cells : file.faces).push_back(std::move(element));
  }

  /// Of the format 1.
  void read_first_element_list()
  {
    for (auto n = in.count_on_own_line(); n > 0; --n) {
      const std::uint64_t tag = in.tag();
      const GmshElementType &type = read_type();
      const std::size_t membership = groups.membership_in(in.integer());
      in.skip_integers(1);
      if (const std::int64_t n_nodes = in.integer();
          n_nodes != static_cast<std::int64_t>(type.nodes.size()))
        in.refuse(text("the element ", tag, " has ", n_nodes, " nodes, but its type has ",
                       type.nodes.size()));
      read_element(tag, type, membership);
    }
  }

  /// Of the format 2. The labels of an element are its group, its entity and its partitions.
  void read_element_list()
  {
    const auto read_labelled = [&](const std::uint64_t tag, const GmshElementType &type,
                                   const std::uint64_t n_labels) {
      const std::size_t membership = groups.membership_in(n_labels > 0 ? in.integer() : 0);
      in.skip_integers(n_labels > 0 ? n_labels - 1 : 0);
      read_element(tag, type, membership);
    };
    for (auto n = in.count_on_own_line(); n > 0;)
      if (in.is_binary()) {
        const GmshElementType &type = read_type();
        const std::uint64_t n_alike = in.count();
        const std::uint64_t n_labels = in.count();
        for (std::uint64_t i = 0; i < n_alike && n > 0; ++i, --n)
          read_labelled(in.tag(), type, n_labels);
      } else {
        const std::uint64_t tag = in.tag();
        const GmshElementType &type = read_type();
        read_labelled(tag, type, in.count());
        --n;
      }
  }

  void read_element_blocks()
  {
    for_each_block([&](const std::int64_t dimension, const std::int64_t entity) {
      const std::size_t membership = groups.membership_of_block(dimension, entity);
      const GmshElementType &type = read_type();
      for (auto n = in.count(); n > 0; --n)
        read_element(in.tag(), type, membership);
    });
  }

  void check_cells() const
  {
    const bool is_plane = file.dimension == 2;
    if (file.nodes.empty())
      throw InputError(
          text("the file has no nodes; was the geometry meshed, with gmsh -", file.dimension, "?"));
    if (file.cells.empty())
      throw InputError(text(
          "the file has no ",
          is_plane ? "triangles or quadrilaterals" : "tetrahedra, prisms or hexahedra",
          " (mesh with gmsh -", file.dimension,
          "; if there are any physical groups, Gmsh saves only the ", gmsh_entity(file.dimension),
          "s that are in one)", is_plane ? "" : "; for a plane mesh, set Dimension = 2"));
  }

  void check_plane() const
  {
    Range x, y, z;
    for (const GmshFile::Element &cell : file.cells)
      for (const unsigned int node : cell.nodes) {
        x.include(file.nodes[node][0]);
        y.include(file.nodes[node][1]);
        z.include(file.nodes[node][2]);
      }
    const double width = std::max(x.upper - x.lower, y.upper - y.lower);
    if (z.upper - z.lower > 1e-9 * width + 1e-14 * z.magnitude())
      throw InputError(text("the mesh does not lie in a plane of constant z: z runs from ", z.lower,
                            " to ", z.upper));
  }

  GmshScanner in;
  GmshFile file;
  GmshGroups groups;
  std::unordered_map<std::uint64_t, unsigned int> node_numbers;
};
} // namespace

GmshFile read_gmsh_file(const std::filesystem::path &path, const int dimension)
{
  std::string bytes = read_bytes(path);
  try {
    return GmshReader(GmshScanner(path, std::move(bytes)), dimension).read();
  } catch (const InputError &error) {
    throw InputError(path.string() + ": " + error.what());
  }
}
} // namespace ActiveFlux::internal
