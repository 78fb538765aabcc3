#include <active_flux/base/exceptions.h>
#include <active_flux/base/range.h>
#include <active_flux/input/gmsh_file.h>
#include <active_flux/input/text.h>

#include <charconv>
#include <cstring>
#include <map>
#include <unordered_map>

namespace ActiveFlux::internal
{
namespace
{
/// Reads words and numbers from the bytes of a file.
class Scanner
{
public:
  explicit Scanner(std::string bytes) : bytes(std::move(bytes)) {}

  bool is_binary = false;
  std::string section;

  [[noreturn]] void refuse(const std::string &cause) const
  {
    const auto line = 1 + std::count(bytes.begin(), bytes.begin() + position, '\n');
    throw InputError(text(is_binary ? text("byte ", position) : text("line ", line), ": ", cause));
  }

  /// Empty at the end of the file.
  std::string_view word()
  {
    const std::size_t begin = std::min(bytes.size(), bytes.find_first_not_of(" \t\r\n", position));
    position = std::min(bytes.size(), bytes.find_first_of(" \t\r\n", begin));
    return std::string_view(bytes).substr(begin, position - begin);
  }

  /// Moves behind the next occurrence of a text, and returns whether there is one.
  bool skip_past(const std::string &mark)
  {
    const std::size_t found = bytes.find(mark, position);
    position = found == std::string::npos ? bytes.size() : found + mark.size();
    return found != std::string::npos;
  }

  template <class T>
  T written()
  {
    const std::string_view digits = word();
    if (digits.empty())
      refuse_end();
    T value = {};
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
    if (error != std::errc() || end != digits.end())
      refuse(text("expected a number in ", section, ", but found '", digits.substr(0, 20), "'"));
    return value;
  }

  template <class T>
  T next()
  {
    if (!is_binary)
      return written<T>();
    if (bytes.size() - position < sizeof(T))
      refuse_end();
    T value;
    std::memcpy(&value, &bytes[position], sizeof(T));
    position += sizeof(T);
    return value;
  }

  template <class T>
  void skip(std::size_t count)
  {
    for (; count > 0; --count)
      next<T>();
  }

  [[noreturn]] void refuse_end() const
  {
    refuse("the file ends within " + section + "; is it truncated?");
  }

private:
  std::string bytes;
  std::size_t position = 0;
};

class Reader
{
public:
  explicit Reader(std::string bytes) : in(std::move(bytes)) {}

  GmshFile read()
  {
    read_format();
    while (!(in.section = in.word()).empty()) {
      if (in.section[0] != '$')
        in.refuse("expected a section such as $Nodes, but found '" + in.section.substr(0, 20) +
                  "'");
      if (in.section == "$PartitionedEntities")
        in.refuse("the mesh is partitioned; save it whole");
      in.skip_past("\n");
      const std::string end = "$End" + in.section.substr(1);
      if (!read_section()) {
        if (!in.skip_past(end))
          in.refuse_end();
      } else if (const std::string_view last = in.word(); last.empty()) {
        in.refuse_end();
      } else if (last != end) {
        in.refuse("expected " + end + "; the section holds more than it announces");
      }
    }
    check_cells();
    return std::move(file);
  }

private:
  void read_format()
  {
    if (!in.skip_past(in.section = "$MeshFormat"))
      throw InputError("this is no Gmsh mesh: it has no $MeshFormat (a .geo file must be meshed "
                       "first, with gmsh -2)");
    const std::string version(in.word());
    is_old = version == "2" || version.rfind("2.", 0) == 0;
    if (!is_old && version != "4.1")
      in.refuse("the format " + version.substr(0, 20) +
                " is not supported; save the mesh as 2.2 or 4.1");
    const bool is_binary = in.written<int>() == 1;
    const int word_size = in.written<int>();
    in.skip_past("\n");
    in.is_binary = is_binary;
    if (is_binary && (word_size != 8 || in.next<int>() != 1))
      in.refuse("the file is from a machine with other words; save it as text");
    if (!in.skip_past("$EndMeshFormat"))
      in.refuse_end();
  }

  /// Returns false for a section that is of no interest.
  bool read_section()
  {
    if (in.section == "$Nodes")
      is_old ? read_old_nodes() : read_nodes();
    else if (in.section == "$Elements")
      is_old ? read_old_elements() : read_elements();
    else if (in.section == "$Entities")
      read_entities();
    else
      return false;
    return true;
  }

  std::size_t old_count()
  {
    const auto count = in.written<std::size_t>();
    if (in.is_binary)
      in.skip_past("\n");
    return count;
  }

  void read_node(const std::size_t tag)
  {
    const auto x = Values<3>::from([&](int) { return in.next<double>(); });
    if (!is_finite(x))
      in.refuse(text("the node ", tag, " has a coordinate that is not finite"));
    if (!node_numbers.emplace(tag, file.nodes.size()).second)
      in.refuse(text("the node ", tag, " is defined twice"));
    file.nodes.push_back({x[0], x[1]});
    heights.push_back(x[2]);
  }

  void read_old_nodes()
  {
    for (std::size_t n = old_count(); n > 0; --n)
      read_node(in.next<unsigned int>());
  }

  void read_nodes()
  {
    auto n_blocks = in.next<std::size_t>();
    for (in.skip<std::size_t>(3); n_blocks > 0; --n_blocks) {
      const int dimension = in.next<int>();
      in.skip<int>(1);
      const bool is_parametric = in.next<int>() != 0;
      std::vector<std::size_t> tags;
      for (auto n = in.next<std::size_t>(); n > 0; --n)
        tags.push_back(in.next<std::size_t>());
      for (const std::size_t tag : tags) {
        read_node(tag);
        in.skip<double>(is_parametric ? dimension : 0);
      }
    }
  }

  void read_entities()
  {
    std::array<std::size_t, 4> counts;
    for (std::size_t &count : counts)
      count = in.next<std::size_t>();
    for (int dimension = 0; dimension < 4; ++dimension)
      for (; counts[dimension] > 0; --counts[dimension]) {
        unsigned int &id = physical_ids[{dimension, in.next<int>()}];
        in.skip<double>(dimension == 0 ? 3 : 6);
        for (auto n = in.next<std::size_t>(); n > 0; --n)
          if (const unsigned int other = std::abs(in.next<int>()); id == 0 || other < id)
            id = other;
        if (dimension > 0)
          in.skip<int>(in.next<std::size_t>());
      }
  }

  template <class Tag>
  void read_element(const std::size_t tag, const int type, const unsigned int physical_id)
  {
    // The numbers of corners and of nodes of points, lines, triangles and quadrilaterals.
    static const std::map<int, std::pair<int, int>> shapes = {
        {15, {1, 1}}, {1, {2, 2}},  {8, {2, 3}},  {26, {2, 4}},  {27, {2, 5}},
        {2, {3, 3}},  {9, {3, 6}},  {20, {3, 9}}, {21, {3, 10}}, {23, {3, 15}},
        {3, {4, 4}},  {16, {4, 8}}, {10, {4, 9}}, {36, {4, 16}}, {37, {4, 25}}};
    const auto shape = shapes.find(type);
    if (shape == shapes.end())
      in.refuse(text("the element ", tag, " has the type ", type,
                     ", which is no line, triangle or "
                     "quadrilateral of low order; is the mesh three-dimensional?"));
    const auto [n_corners, n_nodes] = shape->second;
    GmshFile::Element element = {tag, {}, physical_id};
    for (int i = 0; i < n_corners; ++i) {
      const Tag node = in.next<Tag>();
      if (node_numbers.count(node) == 0)
        in.refuse(text("the element ", tag, " uses the node ", node, ", which does not exist"));
      element.corners.push_back(node_numbers[node]);
    }
    in.skip<Tag>(n_nodes - n_corners);
    if (n_corners > 1)
      (n_corners == 2 ? file.lines : file.cells).push_back(std::move(element));
  }

  void read_old_elements()
  {
    std::size_t left_in_block = 0;
    int type = 0;
    unsigned int n_tags = 0;
    for (std::size_t n = old_count(); n > 0; --n, --left_in_block) {
      if (in.is_binary && left_in_block == 0) {
        type = in.next<int>();
        left_in_block = in.next<unsigned int>();
        n_tags = in.next<unsigned int>();
      }
      const auto tag = in.next<unsigned int>();
      if (!in.is_binary) {
        type = in.next<int>();
        n_tags = in.next<unsigned int>();
      }
      const unsigned int physical_id = n_tags > 0 ? std::abs(in.next<int>()) : 0;
      in.skip<int>(n_tags > 0 ? n_tags - 1 : 0);
      read_element<unsigned int>(tag, type, physical_id);
    }
  }

  void read_elements()
  {
    auto n_blocks = in.next<std::size_t>();
    for (in.skip<std::size_t>(3); n_blocks > 0; --n_blocks) {
      const int dimension = in.next<int>();
      const unsigned int physical_id = physical_ids[{dimension, in.next<int>()}];
      const int type = in.next<int>();
      for (auto n = in.next<std::size_t>(); n > 0; --n)
        read_element<std::size_t>(in.next<std::size_t>(), type, physical_id);
    }
  }

  void check_cells() const
  {
    if (file.cells.empty())
      throw InputError("the file has no triangles or quadrilaterals (if there are any physical "
                       "groups, Gmsh saves only the surfaces that are in one)");
    std::array<Range, 2> ranges;
    for (const GmshFile::Element &cell : file.cells)
      for (const unsigned int node : cell.corners) {
        ranges[0].include(file.nodes[node][0]);
        ranges[1].include(heights[node]);
      }
    if (ranges[1].upper - ranges[1].lower > 1e-9 * (ranges[0].upper - ranges[0].lower))
      throw InputError("the mesh does not lie in a plane of constant z");
  }

  Scanner in;
  bool is_old = false;
  GmshFile file;
  std::vector<double> heights;
  std::unordered_map<std::size_t, unsigned int> node_numbers;
  std::map<std::pair<int, int>, unsigned int> physical_ids;
};
} // namespace

GmshFile read_gmsh_file(const std::filesystem::path &path)
{
  return Reader(read_bytes(path)).read();
}
} // namespace ActiveFlux::internal
