#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// One value that the user has given, or a subsection that they have opened.
///
/// ParameterHandler's own reader forgets where a value came from, refuses other encodings and
/// letter cases, and silently takes the last of two. So files are first read into these.
struct Assignment
{
  std::vector<std::string> path; ///< The subsections and the key, as written.
  std::string value;
  std::string origin;              ///< Such as "sod.prm:12".
  std::filesystem::path directory; ///< To which file names in the value are relative.
  bool is_subsection = false;

  /// Each `include` starts another reading of a file. Only within one can values contradict.
  int reading = 0;

  bool is_override = false; ///< Whether it comes from `--set`.
};

/// How deeply a file may nest subsections and lists. Each level costs stack, or a copy of the path.
constexpr std::size_t deepest_nesting = 32;

/// Reads a `.json` file, or any other in the syntax of deal.II's `.prm` files.
std::vector<Assignment> read_assignments(const std::filesystem::path &file);

std::vector<Assignment> read_json_assignments(const std::filesystem::path &file);

/// A value as it must stand in a `.prm` file to be read back.
std::string escaped(const std::string &value);

/// Reads the argument of `--set`, such as "Mesh/Cells=400".
Assignment read_override(const std::string &argument);
} // namespace ActiveFlux::internal
