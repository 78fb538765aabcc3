#pragma once

#include <active_flux/output/shared_file.h>

#include <filesystem>
#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// Waits until a file is on the disk, and returns whether that has worked.
bool flush_to_disk(const std::filesystem::path &file);

/// The output directory. It keeps a list of the files that runs have written, so that a new run
/// replaces those and no others. All ranks take part in each call, and get the same errors.
class OutputDirectory
{
public:
  static constexpr const char *checkpoint_name = "checkpoint.bin";

  /// Creates the directory. Throws an InputError if it cannot be written, is in use, holds a file
  /// of someone else's under a name that a run uses, or holds a checkpoint without leave.
  OutputDirectory(const Communicator &ranks, std::filesystem::path path, bool may_hold_checkpoint,
                  bool has_monitors);

  /// Throws an InputError if there is a file of someone else's under a further name.
  void claim(const std::string &name) const;

  /// Removes what earlier runs have written.
  void clear();

  using Content = std::function<void(std::ostream &)>;

  /// Replaces a file in one step, or throws a RunError and leaves it as it was. Only the root calls
  /// `content`.
  void write(const std::string &name, const Content &content);

  /// The same for a file of which each rank writes its parts. All ranks call `content`.
  void write_together(const std::string &name, const std::function<void(SharedFile &)> &content);

  /// The same for a file that a library writes with MPI-IO. All ranks call `content` with the path
  /// of an empty draft, and it returns the cause of a failure, or nothing.
  void write_draft(const std::string &name,
                   const std::function<std::string(const std::filesystem::path &)> &content);

  /// Notes that a file is a part of the output, before it is written in another way.
  void list(const std::string &name);

  const Communicator ranks;
  const std::filesystem::path path;

private:
  void open(bool may_hold_checkpoint, bool has_monitors);
  void replace(const std::string &name, const Content &content) const;

  /// Gives the draft its name, or if there is a `failure` removes it and throws.
  void publish(const std::filesystem::path &draft, const std::string &name,
               std::string failure) const;

  void save_list() const;

  std::set<std::string> ours;
  std::shared_ptr<void> lock;
  std::string run_name; ///< The same on all ranks.
  std::size_t n_drafts = 0;
};
} // namespace ActiveFlux::internal
