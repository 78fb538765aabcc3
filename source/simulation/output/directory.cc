#include <active_flux/base/exceptions.h>
#include <active_flux/simulation/output/directory.h>

#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>

namespace ActiveFlux::internal
{
namespace
{
namespace fs = std::filesystem;

const std::string list_name = ".active-flux-files";

bool is_output_name(const std::string &name)
{
  const std::array patterns = {"solution.pvd",   "solution-[0-9]*vtu", "averages.csv",
                               "points.csv",     "exact.csv",          "convergence.csv",
                               "parameters.prm", "summary.json"};
  return std::any_of(patterns.begin(), patterns.end(), [&](const char *pattern) {
    return fnmatch(pattern, name.c_str(), FNM_PATHNAME) == 0;
  });
}
} // namespace

OutputDirectory::OutputDirectory(fs::path directory) : path(std::move(directory))
{
  const auto refuse = [](const std::string &cause) { throw InputError(cause, "Output/Directory"); };
  try {
    fs::create_directories(path);
    std::ifstream list(path / list_name);
    for (std::string name; std::getline(list, name);)
      if (is_output_name(name))
        ours.insert(name);
    for (const fs::directory_entry &entry : fs::directory_iterator(path))
      if (const std::string name = entry.path().filename();
          is_output_name(name) && ours.count(name) == 0)
        refuse(entry.path().string() + " would be overwritten, and no run has written it; move it "
                                       "or choose another directory");
    save_list();
  } catch (const fs::filesystem_error &error) {
    refuse("cannot write to '" + path.string() + "': " + error.code().message());
  } catch (const RunError &error) {
    refuse(error.what());
  }
}

void OutputDirectory::clear()
{
  std::error_code ignored;
  for (const std::string &name : ours)
    fs::remove(path / name, ignored);
  ours.clear();
  save_list();
}

void OutputDirectory::write(const std::string &name,
                            const std::function<void(std::ostream &)> &content)
{
  // The name is listed first, so that a run killed in between leaves nothing unlisted.
  if (ours.insert(name).second)
    std::ofstream(path / list_name, std::ios::app) << name << '\n';
  replace(name, content);
}

void OutputDirectory::save_list() const
{
  replace(list_name, [&](std::ostream &list) {
    for (const std::string &name : ours)
      list << name << '\n';
  });
}

void OutputDirectory::replace(const std::string &name,
                              const std::function<void(std::ostream &)> &content) const
{
  const fs::path draft = path / ".active-flux-draft";
  std::ofstream file(draft, std::ios::binary);
  try {
    if (file)
      content(file);
  } catch (const std::exception &) {
    // deal.II's writers throw when the stream has failed, which is reported below.
    if (file)
      throw;
  }
  file.close();
  if (!file || std::rename(draft.c_str(), (path / name).c_str()) != 0) {
    const std::string cause = std::strerror(errno);
    std::error_code ignored;
    fs::remove(draft, ignored);
    throw RunError("cannot write " + (name == list_name ? path : path / name).string() + ": " +
                   cause);
  }
}
} // namespace ActiveFlux::internal
