#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// The ranks that share a mesh: deal.II's `Utilities::MPI`, for code that does not read its
/// headers. With only one rank, MPI need not be running. All functions that talk to other ranks
/// must be called by all of them.
class Communicator
{
public:
  /// This process alone.
  Communicator() = default;

  /// `handle` is the result of `MPI_Comm_c2f`, which keeps `mpi.h` out of this header.
  explicit Communicator(int handle);

  int rank = 0;
  int size = 1;
  int handle = 0;

  bool is_root() const { return rank == 0; }

  /// Replace each of `n` numbers by its maximum or sum over the ranks.
  void max(double *values, std::size_t n) const;
  void sum(double *values, std::size_t n) const;

  double max(double x) const { return max(&x, 1), x; }
  double min(const double x) const { return -max(-x); }
  double sum(double x) const { return sum(&x, 1), x; }
  bool any(const bool condition) const { return max(condition ? 1. : 0.) > 0.; }

  /// Replaces each of `n` numbers by its sum over the lower ranks.
  void sum_before(double *values, std::size_t n) const;

  /// The lists of all ranks, one after the other.
  std::vector<double> concatenate(std::vector<double> mine) const;

  /// Lists of numbers, by the rank that they go to or come from.
  using Messages = std::map<int, std::vector<double>>;

  /// Delivers each list that is not empty, also one to this rank, and returns those that arrive.
  /// No rank needs to know its senders. It takes one collective call, and changes no bit.
  Messages exchange(Messages outgoing) const;

  /// The text of the lowest rank whose text is not empty.
  std::string first(const std::string &mine) const;

  /// Calls `action`. If it throws on any rank, the same InputError or RunError is thrown on all.
  void together(const std::function<void()> &action) const;

  /// The same, with only the root acting.
  void on_root(const std::function<void()> &action) const
  {
    together([&] {
      if (is_root())
        action();
    });
  }
};
} // namespace ActiveFlux::internal
