#pragma once

#include <filesystem>
#include <functional>
#include <set>
#include <string>

namespace ActiveFlux::internal
{
/// The output directory. It keeps a list of the files that runs have written, so that a new run
/// replaces those and no others.
class OutputDirectory
{
public:
  /// Creates the directory. Throws an InputError if it cannot be written, or if it holds a file of
  /// someone else's under a name that a run uses.
  explicit OutputDirectory(std::filesystem::path path);

  /// Removes what earlier runs have written.
  void clear();

  /// Replaces a file in one step, or throws a RunError and leaves it as it was.
  void write(const std::string &name, const std::function<void(std::ostream &)> &content);

  const std::filesystem::path path;

private:
  void replace(const std::string &name, const std::function<void(std::ostream &)> &content) const;
  void save_list() const;

  std::set<std::string> ours;
};
} // namespace ActiveFlux::internal
