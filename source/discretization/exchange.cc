#include <active_flux/discretization/exchange.h>

#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi.h>

namespace ActiveFlux::internal
{
Exchange::Exchange(const Communicator &ranks, const std::vector<Request> &requests,
                   const std::function<std::size_t(std::size_t)> &find)
    : ranks(ranks)
{
  if (ranks.size == 1)
    return;
  std::map<unsigned int, std::vector<std::size_t>> names;
  std::map<unsigned int, std::vector<std::size_t>> numbers;
  for (std::size_t i = 0; i < requests.size(); ++i) {
    names[requests[i].owner].push_back(requests[i].name);
    numbers[requests[i].owner].push_back(i);
  }
  for (const auto &[owner, list] : numbers) {
    receives.push_back({static_cast<int>(owner), static_cast<int>(list.size())});
    arrivals.insert(arrivals.end(), list.begin(), list.end());
  }
  for (const auto &[asker, list] :
       dealii::Utilities::MPI::some_to_some(MPI_Comm_f2c(ranks.handle), names)) {
    sends.push_back({static_cast<int>(asker), static_cast<int>(list.size())});
    std::transform(list.begin(), list.end(), std::back_inserter(wanted), find);
  }
}

void Exchange::post(const int n)
{
  incoming.resize(n * arrivals.size());
  const auto post_all = [&](const std::vector<Message> &messages, double *data, const auto &call) {
    constexpr int tag = 7101;
    for (const Message &message : messages) {
      MPI_Request request;
      call(data, n * message.length, MPI_DOUBLE, message.rank, tag, MPI_Comm_f2c(ranks.handle),
           &request);
      pending.push_back(MPI_Request_c2f(request));
      data += n * message.length;
    }
  };
  post_all(receives, incoming.data(), MPI_Irecv);
  post_all(sends, outgoing.data(), MPI_Isend);
}

void Exchange::wait()
{
  for (const int handle : pending) {
    MPI_Request request = MPI_Request_f2c(handle);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
  }
  pending.clear();
}

std::vector<int> find_owners(const Communicator &ranks, const std::size_t size,
                             const std::vector<std::pair<std::size_t, std::size_t>> &owned,
                             const std::vector<std::size_t> &numbers)
{
  std::vector<int> result(numbers.size(), 0);
  if (ranks.size == 1)
    return result;
  dealii::IndexSet mine(size);
  dealii::IndexSet sought(size);
  for (const auto &[begin, end] : owned)
    mine.add_range(begin, end);
  std::vector<dealii::types::global_dof_index> sorted(numbers.begin(), numbers.end());
  std::sort(sorted.begin(), sorted.end());
  sought.add_indices(sorted.begin(), sorted.end());
  mine.compress();
  sought.compress();
  const std::vector<unsigned int> owners =
      dealii::Utilities::MPI::compute_index_owner(mine, sought, MPI_Comm_f2c(ranks.handle));
  for (std::size_t i = 0; i < numbers.size(); ++i)
    result[i] = static_cast<int>(owners[sought.index_within_set(numbers[i])]);
  return result;
}
} // namespace ActiveFlux::internal
