#include <active_flux/base/exceptions.h>
#include <active_flux/base/world.h>
#include <active_flux/output/directory.h>

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <sys/file.h>
#include <unistd.h>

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
const std::string draft_name = ".active-flux-draft-0";

bool is_output_name(const std::string &name)
{
  const std::array patterns = {
      "solution.pvd",   "solution-[0-9]*vtu", "averages.csv",
      "points.csv",     "exact.csv",          "convergence.csv",
      "parameters.prm", "summary.json",       OutputDirectory::checkpoint_name};
  return std::any_of(patterns.begin(), patterns.end(), [&](const char *pattern) {
    return fnmatch(pattern, name.c_str(), FNM_PATHNAME) == 0;
  });
}

bool is_monitor_name(const std::string &name)
{
  return name == "probes.csv" || name == "history.csv";
}
} // namespace

bool flush_to_disk(const fs::path &file)
{
  const int descriptor = ::open(file.c_str(), O_RDONLY);
  const bool is_done = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
  close(descriptor);
  return is_done;
}

OutputDirectory::OutputDirectory(fs::path directory, const bool may_hold_checkpoint,
                                 const bool has_monitors)
    : path(std::move(directory))
{
  world().on_root([&] { open(may_hold_checkpoint, has_monitors); });
}

void OutputDirectory::open(const bool may_hold_checkpoint, const bool has_monitors)
{
  const auto refuse = [](const std::string &cause) { throw InputError(cause, "Output/Directory"); };
  try {
    fs::create_directories(path);
    if (DIR *const handle = opendir(path.c_str())) {
      lock = {handle, closedir};
      if (flock(dirfd(handle), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        refuse("another run is writing to '" + path.string() + "'");
    }
    if (fs::exists(path / checkpoint_name)) {
      if (!may_hold_checkpoint)
        refuse(path.string() +
               " holds the checkpoint of an earlier run; continue that with --resume, discard it "
               "with --overwrite, or choose another directory");
      ours.insert(checkpoint_name);
    }
    std::ifstream names(path / list_name);
    for (std::string name; std::getline(names, name);)
      if (is_output_name(name) || is_monitor_name(name))
        ours.insert(name);
    for (const fs::directory_entry &entry : fs::directory_iterator(path))
      if (const std::string name = entry.path().filename();
          (is_output_name(name) || (has_monitors && is_monitor_name(name))) &&
          ours.count(name) == 0)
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
  world().on_root([&] {
    std::error_code ignored;
    for (const std::string &name : ours)
      fs::remove(path / name, ignored);
    ours.clear();
    save_list();
  });
}

// A name is listed first, so that a run killed in between leaves nothing unlisted.
void OutputDirectory::list(const std::string &name)
{
  if (world().is_root() && ours.insert(name).second)
    std::ofstream(path / list_name, std::ios::app) << name << '\n';
}

void OutputDirectory::write(const std::string &name, const Content &content)
{
  list(name);
  world().on_root([&] { replace(name, content); });
}

void OutputDirectory::write_together(const std::string &name,
                                     const std::function<void(SharedFile &)> &content)
{
  list(name);
  world().on_root([&] {
    if (!std::ofstream(path / draft_name))
      publish(name, std::strerror(errno));
  });
  SharedFile file(world(), path / draft_name);
  content(file);
  const std::string failure = file.close(name == checkpoint_name);
  world().on_root([&] { publish(name, failure); });
}

void OutputDirectory::save_list() const
{
  replace(list_name, [&](std::ostream &file) {
    for (const std::string &name : ours)
      file << name << '\n';
  });
}

void OutputDirectory::replace(const std::string &name, const Content &content) const
{
  std::ofstream file(path / draft_name, std::ios::binary);
  if (file) {
    content(file);
    file.close();
  }
  publish(name, file ? "" : std::strerror(errno));
}

void OutputDirectory::publish(const std::string &name, std::string failure) const
{
  if (failure.empty() && std::rename((path / draft_name).c_str(), (path / name).c_str()) != 0)
    failure = std::strerror(errno);
  if (failure.empty())
    return;
  std::error_code ignored;
  fs::remove(path / draft_name, ignored);
  throw RunError("cannot write " + (name == list_name ? path : path / name).string() + ": " +
                 failure);
}
} // namespace ActiveFlux::internal
