#pragma once

#include <algorithm>
#include <functional>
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

  /// The lists of all ranks, one after the other: on every rank if `to_all`, else on the root.
  std::vector<double> concatenate(std::vector<double> mine, bool to_all = true) const;

  /// Calls `take` with the list of each rank in turn: on every rank if `to_all`, else on the root.
  void for_each_rank(const std::vector<double> &mine, bool to_all,
                     const std::function<void(const std::vector<double> &)> &take) const;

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
