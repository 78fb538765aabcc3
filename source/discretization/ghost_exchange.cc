#include <active_flux/discretization/ghost_exchange.h>

#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi_noncontiguous_partitioner.h>

#include <numeric>

namespace ActiveFlux::internal
{
struct GhostExchange::Implementation
{
  /// A message has one component of all its places after the other.
  struct Message
  {
    int rank;
    std::size_t n_places = 0;
    std::vector<std::pair<int, std::size_t>> slots = {}; ///< Each with the index of its place.
    std::vector<double> numbers = {};
  };

  /// Sends the values in the slots of the `outgoing` messages, and calls `take(value, new value)`
  /// for those in the slots of the `incoming` ones.
  template <class Function>
  void deliver(std::vector<Message> &outgoing, const Array &source, std::vector<Message> &incoming,
               const Array &target, const Function &take)
  {
    constexpr int tag = 7101;
    const int n = source.n_components;
    requests.clear();
    for (auto &[rank, n_places, slots, numbers] : incoming) {
      numbers.resize(std::max(numbers.size(), n * n_places));
      MPI_Irecv(numbers.data(), static_cast<int>(n * n_places), MPI_DOUBLE, rank, tag, communicator,
                &requests.emplace_back());
    }
    for (auto &[rank, n_places, slots, numbers] : outgoing) {
      numbers.resize(std::max(numbers.size(), n * n_places));
      for (int c = 0; c < n; ++c)
        for (const auto &[slot, index] : slots)
          numbers[c * n_places + index] = source(slot, c);
      MPI_Isend(numbers.data(), static_cast<int>(n * n_places), MPI_DOUBLE, rank, tag, communicator,
                &requests.emplace_back());
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);

    for (const auto &[rank, n_places, slots, numbers] : incoming)
      for (int c = 0; c < n; ++c)
        for (const auto &[slot, index] : slots)
          take(target(slot, c), numbers[c * n_places + index]);
  }

  MPI_Comm communicator;
  std::vector<Message> sent, received;
  std::vector<MPI_Request> requests;
};

GhostExchange::GhostExchange(const Communicator &ranks, const std::size_t first_owned,
                             const std::size_t n_owned, const std::vector<Ghost> &ghosts,
                             const std::function<int(std::size_t)> &slot_of)
{
  if (ranks.size == 1)
    return;
  Implementation &self = *(implementation = std::make_shared<Implementation>());
  self.communicator = MPI_Comm_f2c(ranks.handle);
  std::vector<double> ends = ranks.concatenate({static_cast<double>(n_owned)});
  std::partial_sum(ends.begin(), ends.end(), ends.begin());

  std::vector<Ghost> sorted = ghosts;
  std::sort(sorted.begin(), sorted.end(),
            [](const Ghost &a, const Ghost &b) { return a.place < b.place; });
  Communicator::Messages wishes;
  for (const Ghost &ghost : sorted) {
    const auto place = static_cast<double>(ghost.place);
    const int owner = std::upper_bound(ends.begin(), ends.end(), place) - ends.begin();
    std::vector<double> &places = wishes[owner];
    if (places.empty())
      self.received.push_back({owner});
    if (places.empty() || places.back() != place)
      places.push_back(place);
    self.received.back().n_places = places.size();
    self.received.back().slots.emplace_back(ghost.slot, places.size() - 1);
  }
  for (const auto &[rank, places] : ranks.exchange(std::move(wishes))) {
    self.sent.push_back({rank, places.size()});
    for (std::size_t i = 0; i < places.size(); ++i)
      self.sent.back().slots.emplace_back(
          slot_of(static_cast<std::size_t>(places[i]) - first_owned), i);
  }
}

void GhostExchange::update(const Array &source, const Array &target) const
{
  if (implementation)
    implementation->deliver(implementation->sent, source, implementation->received, target,
                            [](double &x, const double y) { x = y; });
}

void GhostExchange::raise(const Array &ghosts, const Array &owned) const
{
  if (implementation)
    implementation->deliver(implementation->received, ghosts, implementation->sent, owned,
                            keep_larger);
}

std::vector<std::size_t> find_places(const Communicator &ranks, const std::size_t n_names,
                                     const std::size_t first_owned, const Ranges &owned,
                                     const std::vector<std::size_t> &sought)
{
  if (ranks.size == 1)
    return {};
  dealii::IndexSet mine(n_names);
  dealii::IndexSet wanted(n_names);
  for (const auto &[begin, end] : owned)
    mine.add_range(begin, end);
  wanted.add_indices(sought.begin(), sought.end());
  mine.compress();
  wanted.compress();

  std::vector<double> places(mine.n_elements());
  std::vector<double> found(sought.size());
  std::iota(places.begin(), places.end(), static_cast<double>(first_owned));
  dealii::Utilities::MPI::NoncontiguousPartitioner(mine, wanted, MPI_Comm_f2c(ranks.handle))
      .export_to_ghosted_array(dealii::ArrayView<const double>(places),
                               dealii::ArrayView<double>(found));
  return {found.begin(), found.end()};
}
} // namespace ActiveFlux::internal
