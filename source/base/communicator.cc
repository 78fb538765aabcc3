#include <active_flux/base/communicator.h>
#include <active_flux/base/exceptions.h>

#include <deal.II/base/mpi.h>

namespace ActiveFlux::internal
{
namespace MPI = dealii::Utilities::MPI;

Communicator::Communicator(const int handle)
    : rank(static_cast<int>(MPI::this_mpi_process(MPI_Comm_f2c(handle)))),
      size(static_cast<int>(MPI::n_mpi_processes(MPI_Comm_f2c(handle)))), handle(handle)
{}

void Communicator::max(double *values, const std::size_t n) const
{
  if (size > 1)
    MPI::max(dealii::ArrayView<const double>(values, n), MPI_Comm_f2c(handle),
             dealii::ArrayView<double>(values, n));
}

void Communicator::sum(double *values, const std::size_t n) const
{
  if (size > 1)
    MPI::sum(dealii::ArrayView<const double>(values, n), MPI_Comm_f2c(handle),
             dealii::ArrayView<double>(values, n));
}

std::vector<double> Communicator::concatenate(std::vector<double> mine, const bool to_all) const
{
  if (size == 1)
    return mine;
  std::vector<double> all;
  if (to_all)
    for (const std::vector<double> &part : MPI::all_gather(MPI_Comm_f2c(handle), mine))
      all.insert(all.end(), part.begin(), part.end());
  else
    for_each_rank(mine, false, [&](const std::vector<double> &part) {
      all.insert(all.end(), part.begin(), part.end());
    });
  return all;
}

void Communicator::for_each_rank(const std::vector<double> &mine, const bool to_all,
                                 const std::function<void(const std::vector<double> &)> &take) const
{
  if (size == 1)
    return take(mine);
  MPI_Comm communicator = MPI_Comm_f2c(handle);
  for (int sender = 0; sender < size; ++sender) {
    const std::size_t n = MPI::broadcast(communicator, mine.size(), sender);
    std::vector<double> message = sender == rank ? mine : std::vector<double>();
    if (to_all || is_root())
      message.resize(n);
    if (to_all) {
      MPI::broadcast(message.data(), message.size(), sender, communicator);
    } else if (sender > 0) {
      // Utilities::MPI::gather would hold the messages of all ranks at once.
      constexpr int tag = 7100;
      constexpr std::size_t piece = 1 << 27; // MPI counts with an int.
      for (std::size_t done = 0; done < message.size(); done += piece) {
        const auto length = static_cast<int>(std::min(piece, message.size() - done));
        if (is_root())
          MPI_Recv(&message[done], length, MPI_DOUBLE, sender, tag, communicator,
                   MPI_STATUS_IGNORE);
        else if (sender == rank)
          MPI_Send(&message[done], length, MPI_DOUBLE, 0, tag, communicator);
      }
    }
    if (to_all || is_root())
      take(message);
  }
}

std::string Communicator::first(const std::string &mine) const
{
  const auto sender = static_cast<int>(min(mine.empty() ? size : rank));
  return size > 1 && sender < size ? MPI::broadcast(MPI_Comm_f2c(handle), mine, sender) : mine;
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
