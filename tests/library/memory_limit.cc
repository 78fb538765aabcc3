// The limits of control groups, in imitations of /proc and /sys.
#include <active_flux/base/exceptions.h>
#include <active_flux/base/memory_limit.h>

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <random>

namespace Tests
{
namespace
{
using namespace ActiveFlux::internal;

class MemoryLimit : public testing::Test
{
protected:
  void TearDown() override { std::filesystem::remove_all(root); }

  void write(const std::string &name, const std::string &lines) const
  {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << lines << '\n';
  }

  double limit() const { return memory_per_rank({}, cgroup_limits(root)); }

  const std::filesystem::path root = testing::TempDir() + "cgroups-" + std::to_string(getpid());
  const double unlimited = memory_per_rank({}, {});
  const std::string no_limit_in_version_1 = "9223372036854771712";
};

TEST_F(MemoryLimit, IsTheLeastOnTheWayToTheGroup)
{
  std::mt19937 random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const bool is_old = trial % 2 == 0;
    const std::string file = is_old ? "/memory.limit_in_bytes" : "/memory.max";
    std::string group;
    double least = unlimited;
    for (int depth = 0; depth <= trial % 5; ++depth) {
      write(text("groups", group, "/other", file), "1");
      group += "/job:" + std::to_string(depth);
      const auto bytes = 1000 + random() % 1000000;
      const bool has_limit = random() % 2 == 0;
      write(text("groups", group, file),
            has_limit ? std::to_string(bytes) : (is_old ? no_limit_in_version_1 : "max"));
      least = has_limit ? std::min<double>(least, bytes) : least;
    }
    write(text("groups", group, "/below", file), "1");
    write("proc/self/cgroup",
          is_old ? "5:cpu:/other\n4:blkio,memory:" + group + "\n0::/" : "0::" + group);
    write("proc/self/mountinfo",
          std::string("22 1 8:1 / / rw - ext4 /dev/sda1 rw\n") +
              "35 22 0:32 / /groups rw shared:9 master:2 - " +
              (is_old ? "cgroup cgroup rw,blkio,memory" : "cgroup2 none rw"));
    EXPECT_EQ(limit(), least) << "trial " << trial;
    TearDown();
  }
}

TEST_F(MemoryLimit, IsFoundInAContainerThatSeesOnlyItsOwnGroup)
{
  write("proc/self/cgroup", "4:memory:/pods/my pod/step");
  write("proc/self/mountinfo",
        "35 22 0:32 /pods/my\\040pod /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
        "36 22 0:32 /pods/other /neighbour ro - cgroup cgroup rw,memory");
  write("neighbour/memory.limit_in_bytes", "1");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000");
  EXPECT_EQ(limit(), 7000.);
  write("sys/fs/cgroup/memory/step/memory.limit_in_bytes", "6000");
  EXPECT_EQ(limit(), 6000.);
  write("sys/fs/cgroup/memory/memory.stat", "cache 0\nhierarchical_memory_limit 5000\nrss 1");
  EXPECT_EQ(limit(), 5000.);
}

TEST_F(MemoryLimit, IsLookedForInTheUsualPlacesWithoutAListOfMounts)
{
  EXPECT_EQ(limit(), unlimited);
  write("sys/fs/cgroup/memory.max", "9000");
  EXPECT_EQ(limit(), 9000.);
  write("proc/self/cgroup", "4:memory:/slurm/job_7\n0::/");
  write("sys/fs/cgroup/memory/slurm/memory.limit_in_bytes", "8000");
  EXPECT_EQ(limit(), 8000.);
}
} // namespace
} // namespace Tests
