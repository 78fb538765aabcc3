#include <active_flux/base/buffer.h>
#include <active_flux/discretization/ghost_exchange.h>

#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi_noncontiguous_partitioner.h>
#include <deal.II/base/partitioner.h>

#include <numeric>

namespace ActiveFlux::internal
{
struct GhostExchange::Implementation
{
  /// The messages for states of one size, whose components are numbered side by side.
  struct Pattern
  {
    dealii::Utilities::MPI::Partitioner partitioner;
    Buffer owned; ///< Only what other ranks ask for is ever touched.
    std::vector<double> outgoing, incoming;
  };

  Pattern &pattern_for(const std::size_t n)
  {
    const auto [entry, is_new] = patterns.try_emplace(n);
    Pattern &pattern = entry->second;
    if (is_new) {
      dealii::IndexSet owned(n * n_places);
      dealii::IndexSet wanted(n * n_places);
      owned.add_range(n * first_owned, n * (first_owned + n_owned));
      for (const std::size_t place : ghost_places)
        wanted.add_range(n * place, n * (place + 1));
      pattern.partitioner.reinit(owned, wanted, communicator);
      pattern.owned = Buffer(n * n_owned, true);
      pattern.outgoing.resize(pattern.partitioner.n_import_indices());
      pattern.incoming.resize(pattern.partitioner.n_ghost_indices());
    }
    return pattern;
  }

  MPI_Comm communicator;
  std::size_t n_places, first_owned, n_owned;
  std::vector<std::size_t> ghost_places; ///< Ascending, each once.

  /// Slots, each with its index among the owned places or the `ghost_places`.
  std::vector<std::pair<int, std::size_t>> sent, received;
  std::map<std::size_t, Pattern> patterns;
};

GhostExchange::GhostExchange(const Communicator &ranks, const std::size_t first_owned,
                             const std::size_t n_owned, const std::vector<Ghost> &ghosts,
                             const std::function<int(std::size_t)> &slot_of)
{
  if (!ranks.any(!ghosts.empty()))
    return;
  Implementation &self = *(implementation = std::make_shared<Implementation>());
  self.communicator = MPI_Comm_f2c(ranks.handle);
  self.n_places = static_cast<std::size_t>(ranks.sum(static_cast<double>(n_owned)));
  self.first_owned = first_owned;
  self.n_owned = n_owned;

  std::vector<std::size_t> &places = self.ghost_places;
  for (const Ghost &ghost : ghosts)
    places.push_back(ghost.place);
  std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end()), places.end());
  for (const auto &[place, slot] : ghosts)
    self.received.emplace_back(slot, std::lower_bound(places.begin(), places.end(), place) -
                                         places.begin());
  for (const auto &[begin, end] : self.pattern_for(1).partitioner.import_indices())
    for (std::size_t place = begin; place < end; ++place)
      self.sent.emplace_back(slot_of(place), place);
}

void GhostExchange::update(const Array &source, const Array &target) const
{
  if (!implementation)
    return;
  const int n = source.n_components;
  Implementation::Pattern &pattern = implementation->pattern_for(n);
  for (int c = 0; c < n; ++c)
    for (const auto &[slot, index] : implementation->sent)
      pattern.owned[n * index + c] = source(slot, c);

  const dealii::ArrayView<double> incoming(pattern.incoming);
  std::vector<MPI_Request> requests;
  pattern.partitioner.export_to_ghosted_array_start<double>(
      0, {pattern.owned.data(), n * implementation->n_owned},
      dealii::ArrayView<double>(pattern.outgoing), incoming, requests);
  pattern.partitioner.export_to_ghosted_array_finish(incoming, requests);

  for (int c = 0; c < n; ++c)
    for (const auto &[slot, index] : implementation->received)
      target(slot, c) = incoming[n * index + c];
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
