#include <active_flux/base/exceptions.h>
#include <active_flux/input/assignments.h>
#include <active_flux/input/text.h>

#include <boost/algorithm/string.hpp>
// Boost's parser uses a header that Boost itself warns about.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

namespace ActiveFlux::internal
{
namespace
{
using Tree = boost::property_tree::ptree;

/// The line of each key, in the order of the file. In valid JSON, a colon outside of a string
/// follows each key and nothing else. Refuses brackets on which Boost's parser would overflow the
/// stack.
std::vector<int> lines_of_keys(const std::filesystem::path &file, const std::string &json)
{
  std::vector<int> lines;
  int line = 1;
  std::size_t depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    line += static_cast<int>(json[i] == '\n');
    in_string = in_string != (json[i] == '"');
    if (json[i] == ':' && !in_string)
      lines.push_back(line);
    if ((json[i] == '}' || json[i] == ']') && !in_string && depth > 0)
      --depth;
    if ((json[i] == '{' || json[i] == '[') && !in_string && ++depth > deepest_nesting)
      throw InputError(text(file.string(), ':', line, ": the brackets are nested too deeply"));
    i += static_cast<int>(json[i] == '\\');
  }
  return lines;
}

/// deal.II writes the characters of a key that are not letters or digits as "_20" and the like.
std::string demangle(const std::string &key)
{
  std::string result;
  for (std::size_t i = 0; i < key.size(); ++i)
    if (key[i] == '_' && i + 2 < key.size() && key[i + 1] == '2' &&
        std::isxdigit(key[i + 2]) != 0) {
      result += static_cast<char>(std::stoi(key.substr(i + 1, 2), nullptr, 16));
      i += 2;
    } else {
      result += key[i];
    }
  return result;
}

struct Walker
{
  std::filesystem::path file;
  std::vector<int> lines;
  std::size_t n_keys = 0;
  std::vector<Assignment> assignments = {};

  void walk(const Tree &tree, const std::vector<std::string> &path)
  {
    for (const auto &[key, child] : tree) {
      if (key.empty())
        throw InputError(file.string() + ": expected an object whose keys are parameter names");
      Assignment assignment = {
          path, {}, text(file.string(), ':', lines.at(n_keys++)), file.parent_path()};
      assignment.path.push_back(demangle(key));

      // deal.II's long form wraps each value in an object with its documentation.
      const bool is_long_form = child.count("value") > 0;
      const bool is_list = !child.empty() && child.front().first.empty();
      assignment.is_subsection = !child.empty() && !is_long_form && !is_list;
      n_keys += is_long_form ? child.size() : 0;
      assignment.value = is_long_form ? child.get<std::string>("value") : child.data();
      if (is_list)
        assignment.value = joined(child, assignment);
      assignment.value = boost::trim_copy(plain_characters(assignment.value));
      assignments.push_back(assignment);
      if (assignment.is_subsection)
        walk(child, assignment.path);
    }
  }

  static std::string joined(const Tree &list, const Assignment &assignment)
  {
    const std::string key = canonical(assignment.path.back());
    std::vector<std::string> items;
    for (const auto &item : list) {
      if (!item.second.empty())
        throw InputError(assignment.origin + ": a list may hold only numbers and strings");
      items.push_back(item.second.data());
    }
    return boost::join(
        items, key == "function expression" || key == "flux" || key == "source" ? "; " : ", ");
  }
};
} // namespace

std::vector<Assignment> read_json_assignments(const std::filesystem::path &file)
{
  const std::string content = read_text_file(file);
  Walker walker = {file, lines_of_keys(file, content)};
  Tree tree;
  try {
    std::istringstream stream(content);
    boost::property_tree::read_json(stream, tree);
  } catch (const boost::property_tree::json_parser_error &error) {
    throw InputError(text(file.string(), ':', error.line(), ": invalid JSON: ", error.message()));
  }
  if (!tree.data().empty())
    throw InputError(file.string() + ":1: expected a JSON object");
  walker.walk(tree, {});
  return walker.assignments;
}
} // namespace ActiveFlux::internal
