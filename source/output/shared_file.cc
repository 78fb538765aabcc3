#include <active_flux/output/shared_file.h>

#include <fcntl.h>
#include <mpi.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <utility>

namespace ActiveFlux::internal
{
struct SharedFile::Handle
{
  int descriptor = -1;
  MPI_File shared = MPI_FILE_NULL;
};

SharedFile::SharedFile(const Communicator &ranks, const std::filesystem::path &path)
    : ranks(ranks), handle(std::make_unique<Handle>())
{
  if (ranks.size > 1) {
    note(MPI_File_open(MPI_Comm_f2c(ranks.handle), path.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL,
                       &handle->shared));
    // Closing is collective, so a file that only some ranks could open must stay as it is.
    if (ranks.any(!failure.empty()))
      handle->shared = MPI_FILE_NULL;
    return;
  }
  handle->descriptor = ::open(path.c_str(), O_WRONLY);
  if (handle->descriptor < 0)
    note_system_error();
}

SharedFile::~SharedFile()
{
  if (handle->descriptor >= 0)
    ::close(handle->descriptor);
}

void SharedFile::write(std::uint64_t start, std::string_view bytes)
{
  while (!bytes.empty() && failure.empty()) {
    const auto n = static_cast<int>(std::min<std::size_t>(bytes.size(), 1 << 30));
    int n_written = 0;
    errno = 0;
    if (handle->descriptor >= 0) {
      n_written = pwrite(handle->descriptor, bytes.data(), n, static_cast<off_t>(start));
    } else if (handle->shared != MPI_FILE_NULL) {
      // Open MPI reports a full disk only by the count.
      MPI_Status status = {};
      const int result = MPI_File_write_at(handle->shared, static_cast<MPI_Offset>(start),
                                           bytes.data(), n, MPI_BYTE, &status);
      if (result == MPI_SUCCESS)
        MPI_Get_count(&status, MPI_BYTE, &n_written);
      else if (errno == 0)
        note(result);
    } else {
      return;
    }
    if (n_written > 0) {
      start += n_written;
      bytes.remove_prefix(n_written);
    } else if (errno != EINTR) {
      note_system_error();
    }
  }
}

std::string SharedFile::close(const bool waits_for_disk)
{
  if (handle->shared != MPI_FILE_NULL) {
    if (waits_for_disk)
      note(MPI_File_sync(handle->shared));
    note(MPI_File_close(&handle->shared));
  } else if (handle->descriptor >= 0) {
    if (waits_for_disk && fsync(handle->descriptor) != 0 && errno != EINVAL)
      note_system_error();
    if (::close(std::exchange(handle->descriptor, -1)) != 0)
      note_system_error();
  }
  return ranks.first(failure);
}

void SharedFile::note_system_error()
{
  if (failure.empty())
    failure = std::strerror(errno != 0 ? errno : EIO);
}

void SharedFile::note(const int mpi_result)
{
  if (mpi_result == MPI_SUCCESS || !failure.empty())
    return;
  std::array<char, MPI_MAX_ERROR_STRING> message = {};
  int length = 0;
  MPI_Error_string(mpi_result, message.data(), &length);
  failure = length > 0 ? message.data() : std::strerror(EIO);
}
} // namespace ActiveFlux::internal
