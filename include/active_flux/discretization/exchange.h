#pragma once

#include <active_flux/base/communicator.h>

namespace ActiveFlux::internal
{
/// A fixed pattern of messages with which each rank fetches some values from their owners.
class Exchange
{
public:
  /// A value, by the name that its owner has for it.
  struct Request
  {
    int owner;
    std::size_t name;
  };

  Exchange() = default;

  /// `find` turns a name that another rank asks for into the index that `start` reads.
  Exchange(const Communicator &ranks, const std::vector<Request> &requests,
           const std::function<std::size_t(std::size_t)> &find);

  /// Sends `read(index, c)` for the `n` components of everything that other ranks have asked for.
  template <class Read>
  void start(const int n, const Read &read)
  {
    outgoing.resize(n * wanted.size());
    for (std::size_t i = 0; i < wanted.size(); ++i)
      for (int c = 0; c < n; ++c)
        outgoing[n * i + c] = read(wanted[i], c);
    post(n);
  }

  /// Waits for the answers, and calls `write(request, c, value)` with them.
  template <class Write>
  void finish(const int n, const Write &write)
  {
    wait();
    for (std::size_t i = 0; i < arrivals.size(); ++i)
      for (int c = 0; c < n; ++c)
        write(arrivals[i], c, incoming[n * i + c]);
  }

private:
  struct Message
  {
    int rank, length;
  };

  void post(int n);
  void wait();

  Communicator ranks;
  std::vector<Message> sends, receives;
  std::vector<std::size_t> wanted, arrivals;
  std::vector<double> outgoing, incoming;
  std::vector<int> pending; ///< The handles of MPI's requests.
};

/// The owners of some of the numbers below `size`, given the ranges `[first, second)` of this rank.
std::vector<int> find_owners(const Communicator &ranks, std::size_t size,
                             const std::vector<std::pair<std::size_t, std::size_t>> &owned,
                             const std::vector<std::size_t> &numbers);
} // namespace ActiveFlux::internal
