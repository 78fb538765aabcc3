#include <active_flux/base/exceptions.h>
#include <active_flux/base/world.h>
#include <active_flux/input/assignments.h>
#include <active_flux/input/text.h>

#include <boost/algorithm/string.hpp>

#include <iostream>

namespace ActiveFlux::internal
{
namespace
{
namespace fs = std::filesystem;

/// A line up to its comment. `\#` stands for the character itself.
std::string without_comment(const std::string &line)
{
  std::string result;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    result += line.compare(i, 2, "\\#") == 0 ? line[++i] : line[i];
  return boost::trim_copy(result);
}

bool is_continued(const std::string &line)
{
  return boost::ends_with(boost::trim_copy(line), "\\");
}

/// A backslash at the end of a comment is easily overlooked.
void warn_if_statement(const std::string &line, const std::string &origin)
{
  const std::string words = canonical(line) + ' ';
  for (const char *keyword : {"set ", "subsection ", "end ", "include "})
    if (boost::starts_with(words, keyword) && world().is_root())
      std::cerr << "active-flux: warning: " << origin
                << ": this line is ignored, since the comment before it ends in a backslash\n";
}

class PrmReader
{
public:
  std::vector<Assignment> assignments;

  void read(const fs::path &file, const std::string &content)
  {
    open_files.push_back({file, origins.size(), n_readings++});
    std::istringstream lines(content);
    std::string statement;
    std::string origin;
    int number = 0;
    for (std::string line; std::getline(lines, line);) {
      if (++number; statement.empty())
        origin = text(file.string(), ':', number);
      const std::string part = without_comment(line);
      statement += part;
      if (is_continued(part) && lines.peek() != EOF) {
        statement.pop_back();
        continue;
      }
      if (!statement.empty())
        interpret(std::exchange(statement, {}), origin);
      // As in deal.II, a backslash continues a comment too.
      while (is_continued(line) && std::getline(lines, line))
        warn_if_statement(line, text(file.string(), ':', ++number));
    }
    if (origins.size() > open_files.back().depth)
      throw InputError(origins.back() + ": subsection '" + path.back() + "' has no 'end'");
    open_files.pop_back();
  }

private:
  void interpret(const std::string &statement, const std::string &origin)
  {
    const auto fail = [&](const std::string &cause) { throw InputError(origin + ": " + cause); };
    const std::size_t gap = std::min(statement.find_first_of(" \t"), statement.size());
    const std::string keyword = canonical(statement.substr(0, gap));
    const std::string rest = boost::trim_copy(statement.substr(gap));

    if (keyword == "set") {
      const std::size_t equals = rest.find('=');
      if (equals == std::string::npos)
        fail("'=' is missing in '" + statement + "'");
      assignments.push_back({path, boost::trim_copy(rest.substr(equals + 1)), origin,
                             open_files.back().file.parent_path(), false,
                             open_files.back().reading});
      assignments.back().path.push_back(boost::trim_copy(rest.substr(0, equals)));
    } else if (keyword == "subsection") {
      if (path.size() == deepest_nesting)
        fail("the subsections are nested too deeply; is an 'end' missing?");
      path.push_back(rest);
      origins.push_back(origin);
      assignments.push_back({path, {}, origin, {}, true});
    } else if (keyword == "end" && rest.empty()) {
      if (origins.size() == open_files.back().depth)
        fail("this 'end' closes no subsection");
      path.pop_back();
      origins.pop_back();
    } else if (keyword == "include") {
      include(rest, origin);
    } else {
      fail("expected 'set', 'subsection', 'end' or 'include', but found '" +
           statement.substr(0, 60) + "'");
    }
  }

  void include(const std::string &name, const std::string &origin)
  {
    // deal.II looks in the working directory, so that is the second choice.
    std::error_code ignored;
    const fs::path beside = open_files.back().file.parent_path() / name;
    const fs::path file =
        !fs::exists(beside, ignored) && fs::exists(name, ignored) ? fs::path(name) : beside;
    for (const OpenFile &open : open_files)
      if (fs::equivalent(open.file, file, ignored))
        throw InputError(origin + ": include cycle: " + file.string() + " includes itself");
    std::string content;
    try {
      content = read_text_file(file);
    } catch (const InputError &error) {
      throw InputError(origin + ": " + error.what());
    }
    read(file, content);
  }

  struct OpenFile
  {
    fs::path file;
    std::size_t depth; ///< Of the subsections in which it was included.
    int reading;
  };

  int n_readings = 0;
  std::vector<OpenFile> open_files;
  std::vector<std::string> path, origins;
};
} // namespace

std::vector<Assignment> read_assignments(const fs::path &file)
{
  if (canonical(file.extension().string()) == ".json")
    return read_json_assignments(file);
  PrmReader reader;
  reader.read(file, read_text_file(file));
  return reader.assignments;
}

std::string escaped(const std::string &value)
{
  // A last backslash would continue the line, so another continues it with an empty one.
  return boost::replace_all_copy(value, "#", "\\#") + (is_continued(value) ? "\\\n" : "");
}

Assignment read_override(const std::string &argument)
{
  const std::string origin = "--set \"" + argument + '"';
  const std::string plain = plain_characters(argument);
  const std::size_t equals = plain.find('=');
  const std::vector<std::string> path = split_list(plain.substr(0, equals), '/');
  if (equals == std::string::npos || path.empty())
    throw InputError(origin + ": expected the form \"Subsection/Key=value\"");
  Assignment assignment = {path, boost::trim_copy(plain.substr(equals + 1)), origin, {}};
  assignment.is_override = true;
  return assignment;
}
} // namespace ActiveFlux::internal
