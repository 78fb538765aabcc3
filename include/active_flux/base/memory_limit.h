#pragma once

#include <active_flux/base/communicator.h>

#include <filesystem>

namespace ActiveFlux::internal
{
/// The limit that a control group of Linux sets for all processes in it and below it together.
struct GroupLimit
{
  std::filesystem::path group;
  double bytes;
};

/// The limits of this process's groups, of version 1 or 2, and of all groups above them. `/proc`
/// and `/sys` are looked for under `root`.
std::vector<GroupLimit> cgroup_limits(const std::filesystem::path &root = "/");

/// The bytes that each rank can count on. Ranks that share a machine or a group share its memory
/// evenly. All ranks must call this.
double memory_per_rank(const Communicator &ranks,
                       const std::vector<GroupLimit> &limits = cgroup_limits());
} // namespace ActiveFlux::internal
