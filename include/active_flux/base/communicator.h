#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// The ranks that share a mesh. With only one, nothing here needs MPI to be running. All functions
/// that talk to other ranks must be called by all of them.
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

  /// The lists of all ranks, one after the other: on the root, or on every rank if `to_all`. `T`
  /// must be trivially copyable.
  template <class T>
  std::vector<T> concatenate(const std::vector<T> &mine, const bool to_all = true) const
  {
    std::vector<T> all;
    for_each_rank(mine.data(), mine.size() * sizeof(T), to_all,
                  [&](const char *bytes, const std::size_t length) {
                    const std::size_t end = all.size();
                    all.resize(end + length / sizeof(T));
                    std::copy_n(bytes, length, reinterpret_cast<char *>(all.data() + end));
                  });
    return all;
  }

  /// Calls `take` with the bytes of each rank in turn: on the root, or on every rank if `to_all`.
  void for_each_rank(const void *bytes, std::size_t length, bool to_all,
                     const std::function<void(const char *, std::size_t)> &take) const;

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
