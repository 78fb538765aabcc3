#pragma once

#include <active_flux/base/communicator.h>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>

namespace ActiveFlux::internal
{
/// A file of which each rank writes its own parts, with MPI-IO. One rank does without MPI. Nothing
/// here throws: a failure is kept until the file is closed, so that the ranks stay in step.
class SharedFile
{
public:
  /// The file must exist, and be empty. All ranks must call this.
  SharedFile(const Communicator &ranks, const std::filesystem::path &path);
  ~SharedFile();

  void write(std::uint64_t start, std::string_view bytes);

  /// Returns the cause of the first failure, the same on all ranks, or an empty text. All ranks
  /// must call this.
  std::string close(bool waits_for_disk);

  const Communicator ranks;

private:
  void note_system_error();
  void note(int mpi_result);

  struct Handle;
  std::unique_ptr<Handle> handle;
  std::string failure;
};
} // namespace ActiveFlux::internal
