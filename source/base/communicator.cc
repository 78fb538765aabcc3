#include <active_flux/base/communicator.h>
#include <active_flux/base/exceptions.h>

#define OMPI_SKIP_MPICXX
#include <mpi.h>

namespace ActiveFlux::internal
{
namespace
{
void reduce(const Communicator &ranks, double *values, const std::size_t n, MPI_Op operation)
{
  if (ranks.size > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(n), MPI_DOUBLE, operation,
                  MPI_Comm_f2c(ranks.handle));
}

/// Copies the bytes of `sender` to the root, or to all ranks.
void pass_on(const Communicator &ranks, const int sender, const bool to_all, std::string &bytes)
{
  MPI_Comm communicator = MPI_Comm_f2c(ranks.handle);
  const auto move = [&](void *data, const int length) {
    constexpr int tag = 7100;
    if (to_all)
      MPI_Bcast(data, length, MPI_BYTE, sender, communicator);
    else if (ranks.is_root())
      MPI_Recv(data, length, MPI_BYTE, sender, tag, communicator, MPI_STATUS_IGNORE);
    else
      MPI_Send(data, length, MPI_BYTE, 0, tag, communicator);
  };
  std::size_t length = bytes.size();
  move(&length, sizeof(length));
  bytes.resize(length);
  constexpr std::size_t piece = 1 << 30; // MPI counts with an int.
  for (std::size_t done = 0; done < length; done += piece)
    move(&bytes[done], static_cast<int>(std::min(piece, length - done)));
}
} // namespace

Communicator::Communicator(const int handle) : handle(handle)
{
  MPI_Comm_rank(MPI_Comm_f2c(handle), &rank);
  MPI_Comm_size(MPI_Comm_f2c(handle), &size);
}

void Communicator::max(double *values, const std::size_t n) const
{
  reduce(*this, values, n, MPI_MAX);
}

void Communicator::sum(double *values, const std::size_t n) const
{
  reduce(*this, values, n, MPI_SUM);
}

void Communicator::for_each_rank(const void *bytes, const std::size_t length, const bool to_all,
                                 const std::function<void(const char *, std::size_t)> &take) const
{
  const bool takes = to_all || is_root();
  if (size == 1)
    return take(static_cast<const char *>(bytes), length);
  for (int sender = 0; sender < size; ++sender) {
    std::string message;
    if (sender == rank)
      message.assign(static_cast<const char *>(bytes), length);
    if (to_all || (sender > 0 && (is_root() || sender == rank)))
      pass_on(*this, sender, to_all, message);
    if (takes)
      take(message.data(), message.size());
  }
}

std::string Communicator::first(const std::string &mine) const
{
  const auto sender = static_cast<int>(min(mine.empty() ? size : rank));
  std::string result = mine;
  if (size > 1 && sender < size)
    pass_on(*this, sender, true, result);
  return result;
}

void Communicator::together(const std::function<void()> &action) const
{
  if (size == 1)
    return action();

  // The report of an InputError starts with its parameter and a line break.
  std::string report;
  try {
    action();
  } catch (const InputError &error) {
    report = text('i', error.parameter, '\n', error.what());
  } catch (const std::exception &error) {
    report = text("r\n", error.what());
  }
  report = first(report);
  if (report.empty())
    return;
  const std::size_t gap = report.find('\n');
  if (report[0] == 'i')
    throw InputError(report.substr(gap + 1), report.substr(1, gap - 1));
  throw RunError(report.substr(gap + 1));
}
} // namespace ActiveFlux::internal
