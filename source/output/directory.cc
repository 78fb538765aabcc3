#include <active_flux/base/exceptions.h>
#include <active_flux/output/directory.h>

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstring>
#include <fstream>

namespace ActiveFlux::internal
{
namespace
{
namespace fs = std::filesystem;

const std::string list_name = ".active-flux-files";
const std::string draft_prefix = ".active-flux-draft-";

bool is_output_name(const std::string &name)
{
  const std::array patterns = {"solution.pvd",
                               "solution.xdmf",
                               "solution-[0-9]*.h5",
                               "solution-[0-9]*vtu",
                               "averages.csv",
                               "points.csv",
                               "exact.csv",
                               "convergence.csv",
                               "parameters.prm",
                               "summary.json",
                               OutputDirectory::checkpoint_name};
  return std::any_of(patterns.begin(), patterns.end(), [&](const char *pattern) {
    return fnmatch(pattern, name.c_str(), FNM_PATHNAME) == 0;
  });
}

bool is_monitor_name(const std::string &name)
{
  return name == "probes.csv" || name == "history.csv";
}

bool is_map_name(const std::string &name)
{
  return fnmatch("*.tif", name.c_str(), FNM_PATHNAME) == 0;
}

InputError foreign_file(const fs::path &file)
{
  return InputError(file.string() + " would be overwritten, and no run has written it; move it or "
                                    "choose another directory",
                    "Output/Directory");
}

/// ROMIO takes a path up to its first colon for the kind of a file system. While this exists, a
/// file whose path has a colon is reached from within its directory.
class PathWithoutColon
{
public:
  explicit PathWithoutColon(const fs::path &file) : path(file)
  {
    if (file.string().find(':') == std::string::npos)
      return;
    previous = fs::current_path();
    fs::current_path(file.parent_path());
    path = file.filename();
  }

  PathWithoutColon(const PathWithoutColon &) = delete;
  PathWithoutColon &operator=(const PathWithoutColon &) = delete;

  ~PathWithoutColon()
  {
    if (std::error_code ignored; !previous.empty())
      fs::current_path(previous, ignored);
  }

  fs::path path;

private:
  fs::path previous;
};
} // namespace

bool flush_to_disk(const fs::path &file)
{
  const int descriptor = ::open(file.c_str(), O_RDONLY);
  const bool is_done = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
  close(descriptor);
  return is_done;
}

OutputDirectory::OutputDirectory(const Communicator &ranks, fs::path directory,
                                 const bool may_hold_checkpoint, const bool has_monitors)
    : ranks(ranks), path(std::move(directory)),
      run_name(
          ranks.first(text(std::hex, std::chrono::system_clock::now().time_since_epoch().count())))
{
  ranks.on_root([&] { open(may_hold_checkpoint, has_monitors); });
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
      if (is_output_name(name) || is_monitor_name(name) || is_map_name(name))
        ours.insert(name);
    for (const fs::directory_entry &entry : fs::directory_iterator(path))
      if (const std::string name = entry.path().filename();
          (is_output_name(name) || (has_monitors && is_monitor_name(name))) &&
          ours.count(name) == 0)
        throw foreign_file(entry.path());

    // A run that was killed may have left a draft.
    for (const fs::directory_entry &entry : fs::directory_iterator(path))
      if (entry.path().filename().string().rfind(draft_prefix, 0) == 0)
        fs::remove(entry.path());
    save_list();
  } catch (const fs::filesystem_error &error) {
    refuse("cannot write to '" + path.string() + "': " + error.code().message());
  } catch (const RunError &error) {
    refuse(error.what());
  }
}

void OutputDirectory::claim(const std::string &name) const
{
  ranks.on_root([&] {
    if (std::error_code ignored; ours.count(name) == 0 && fs::exists(path / name, ignored))
      throw foreign_file(path / name);
  });
}

void OutputDirectory::clear()
{
  ranks.on_root([&] {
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
  if (ranks.is_root() && ours.insert(name).second)
    std::ofstream(path / list_name, std::ios::app) << name << '\n';
}

void OutputDirectory::write(const std::string &name, const Content &content)
{
  list(name);
  ranks.on_root([&] { replace(name, content); });
}

void OutputDirectory::write_together(const std::string &name,
                                     const std::function<void(SharedFile &)> &content)
{
  write_draft(name, [&](const fs::path &draft) {
    SharedFile file(ranks, draft);
    content(file);
    return file.close(name == checkpoint_name);
  });
}

void OutputDirectory::write_draft(const std::string &name,
                                  const std::function<std::string(const fs::path &)> &content)
{
  list(name);
  // The clients of a network file system remember which file a name stood for.
  const fs::path draft = path / text(draft_prefix, run_name, '-', ++n_drafts);
  ranks.on_root([&] {
    if (!std::ofstream(draft))
      publish(draft, name, std::strerror(errno));
  });
  const std::string failure = content(PathWithoutColon(draft).path);
  ranks.on_root([&] { publish(draft, name, failure); });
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
  const fs::path draft = path / (draft_prefix + run_name);
  std::ofstream file(draft, std::ios::binary);
  if (file) {
    content(file);
    file.close();
  }
  publish(draft, name, file ? "" : std::strerror(errno));
}

void OutputDirectory::publish(const fs::path &draft, const std::string &name,
                              std::string failure) const
{
  if (failure.empty() && std::rename(draft.c_str(), (path / name).c_str()) != 0)
    failure = std::strerror(errno);
  if (failure.empty())
    return;
  std::error_code ignored;
  fs::remove(draft, ignored);
  throw RunError("cannot write " + (name == list_name ? path : path / name).string() + ": " +
                 failure);
}
} // namespace ActiveFlux::internal
