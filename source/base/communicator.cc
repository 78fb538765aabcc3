#include <active_flux/base/communicator.h>
#include <active_flux/base/exceptions.h>

#include <deal.II/base/mpi.h>

#include <numeric>

namespace ActiveFlux::internal
{
namespace MPI = dealii::Utilities::MPI;

namespace
{
int mpi_count(const std::size_t n)
{
  if (n > std::numeric_limits<int>::max())
    throw RunError(text("a message of ", n, " numbers is too long for MPI; use more ranks"));
  return static_cast<int>(n);
}
} // namespace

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

void Communicator::sum_before(double *values, const std::size_t n) const
{
  if (size > 1)
    MPI_Exscan(MPI_IN_PLACE, values, mpi_count(n), MPI_DOUBLE, MPI_SUM, MPI_Comm_f2c(handle));
  if (is_root())
    std::fill_n(values, n, 0.);
}

std::vector<double> Communicator::concatenate(std::vector<double> mine) const
{
  if (size == 1)
    return mine;
  MPI_Comm communicator = MPI_Comm_f2c(handle);
  const int count = mpi_count(mine.size());
  std::vector<int> counts(size), starts(size);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator);
  std::vector<double> all(mpi_count(std::accumulate(counts.begin(), counts.end(), std::size_t{0})));
  std::partial_sum(counts.begin(), counts.end() - 1, starts.begin() + 1);
  MPI_Allgatherv(mine.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(),
                 MPI_DOUBLE, communicator);
  return all;
}

Communicator::Messages Communicator::exchange(Messages outgoing) const
{
  Messages incoming;
  if (auto own = outgoing.extract(rank); own && !own.mapped().empty())
    incoming.insert(std::move(own));
  if (size == 1)
    return incoming;

  // No rank gets past this sum before all have left the previous exchange, so one tag serves all.
  MPI_Comm communicator = MPI_Comm_f2c(handle);
  std::vector<int> is_receiver(size, 0);
  for (const auto &[receiver, list] : outgoing)
    is_receiver.at(receiver) = list.empty() ? 0 : 1;
  int n_senders = 0;
  MPI_Reduce_scatter_block(is_receiver.data(), &n_senders, 1, MPI_INT, MPI_SUM, communicator);

  constexpr int tag = 7100;
  std::vector<MPI_Request> requests;
  for (const auto &[receiver, list] : outgoing)
    if (!list.empty())
      MPI_Isend(list.data(), mpi_count(list.size()), MPI_DOUBLE, receiver, tag, communicator,
                &requests.emplace_back());
  for (; n_senders > 0; --n_senders) {
    MPI_Status status;
    MPI_Probe(MPI_ANY_SOURCE, tag, communicator, &status);
    int count = 0;
    MPI_Get_count(&status, MPI_DOUBLE, &count);
    std::vector<double> &list = incoming[status.MPI_SOURCE] = std::vector<double>(count);
    MPI_Recv(list.data(), count, MPI_DOUBLE, status.MPI_SOURCE, tag, communicator,
             MPI_STATUS_IGNORE);
  }
  MPI_Waitall(mpi_count(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return incoming;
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
