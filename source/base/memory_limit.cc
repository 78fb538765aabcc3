#include <active_flux/base/exceptions.h>
#include <active_flux/base/memory_limit.h>

#include <boost/algorithm/string/replace.hpp>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <fstream>
#include <map>
#include <optional>

namespace ActiveFlux::internal
{
namespace
{
namespace fs = std::filesystem;

/// The place at which a group, and with it those below, can be seen as a directory.
struct Mount
{
  fs::path group, directory;
};

bool lists_memory(const std::string &controllers)
{
  return (',' + controllers + ',').find(",memory,") != std::string::npos;
}

/// From lines such as `4:memory:/slurm/job_7`, or `0::/slurm/job_7` in version 2.
std::optional<fs::path> own_group(const fs::path &root, const int version)
{
  std::ifstream file(root / "proc/self/cgroup");
  std::string number, controllers, group;
  while (std::getline(file, number, ':') && std::getline(file, controllers, ':') &&
         std::getline(file, group))
    if (version == 1 ? lists_memory(controllers) : controllers.empty())
      return group;
  return std::nullopt;
}

/// From lines such as `35 31 0:32 /docker/ab /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory`.
std::vector<Mount> group_mounts(const fs::path &root, const int version)
{
  const auto unescaped = [](const std::string &path) {
    return boost::replace_all_copy(boost::replace_all_copy(path, "\\040", " "), "\\134", "\\");
  };
  std::vector<Mount> mounts;
  std::ifstream file(root / "proc/self/mountinfo");
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    std::string skipped, group, directory, type, options;
    words >> skipped >> skipped >> skipped >> group >> directory;
    while (words >> skipped && skipped != "-") {
    }
    words >> type >> skipped >> options;
    if (version == 1 ? type == "cgroup" && lists_memory(options) : type == "cgroup2")
      mounts.push_back({unescaped(group), unescaped(directory)});
  }
  if (mounts.empty())
    mounts.push_back({"/", version == 1 ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup"});
  return mounts;
}

/// In version 1, the least limit of a group and those above it, which a container may not see.
std::optional<double> inherited_limit(const fs::path &group)
{
  std::ifstream file(group / "memory.stat");
  std::string name;
  for (double bytes = 0.; file >> name >> bytes;)
    if (name == "hierarchical_memory_limit")
      return bytes;
  return std::nullopt;
}

/// A number that is the same for the processes that mean the same directory of the same machine.
double identity_of(const fs::path &directory)
{
  std::array<char, 256> host = {};
  gethostname(host.data(), host.size() - 1);
  struct stat status = {};
  stat(directory.c_str(), &status);
  return static_cast<double>(
      std::hash<std::string>()(text(host.data(), ' ', status.st_dev, ' ', status.st_ino)));
}
} // namespace

std::vector<GroupLimit> cgroup_limits(const fs::path &root)
{
  std::vector<GroupLimit> limits;
  for (const int version : {1, 2})
    for (const Mount &mount : group_mounts(root, version)) {
      const fs::path way = own_group(root, version).value_or("/").lexically_relative(mount.group);
      if (!way.empty() && *way.begin() == "..")
        continue;
      fs::path group = root / mount.directory.relative_path();
      if (const auto bytes = version == 1 ? inherited_limit(group) : std::nullopt)
        limits.push_back({group, *bytes});
      for (const fs::path &step : "." / way) {
        group /= step;
        // A group without a limit has the word "max" here, a huge number, or no such file.
        std::ifstream file(group / (version == 1 ? "memory.limit_in_bytes" : "memory.max"));
        if (double bytes = 0.; file >> bytes)
          limits.push_back({group, bytes});
      }
    }
  return limits;
}

double memory_per_rank(const Communicator &ranks, const std::vector<GroupLimit> &limits)
{
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::map<double, double> pools = {{identity_of({}), physical}};
  for (const auto &[group, bytes] : limits) {
    double &pool = pools.emplace(identity_of(group), bytes).first->second;
    pool = std::min(pool, bytes);
  }
  std::vector<double> mine;
  mine.reserve(pools.size());
  for (const auto &[identity, bytes] : pools)
    mine.push_back(identity);
  const std::vector<double> all = ranks.concatenate(mine);

  double share = physical;
  for (const auto &[identity, bytes] : pools)
    share = std::min(share, bytes / std::count(all.begin(), all.end(), identity));
  if (rlimit limit = {}; getrlimit(RLIMIT_AS, &limit) == 0)
    share = std::min(share, static_cast<double>(limit.rlim_cur));
  return ranks.min(share);
}
} // namespace ActiveFlux::internal
