#pragma once

#include <active_flux/discretization/topology.h>

namespace ActiveFlux::internal
{
/// A cycle of Trilinos's algebraic multigrid for a symmetric positive definite matrix, for code
/// that does not read its headers. All ranks take part in each call.
class Multigrid
{
public:
  /// Adds a square matrix, row after row, to the rows and columns with some numbers. They may
  /// belong to any rank, and may repeat.
  using AddBlock =
      std::function<void(const std::vector<std::size_t> &numbers, const double *block)>;

  /// `assemble` must add the same blocks each time that it is called.
  Multigrid(const Communicator &ranks, const Ownership &rows,
            const std::function<void(const AddBlock &)> &assemble);
  ~Multigrid();

  /// Replaces the right side, in the rows of this rank, by an estimate of the solution.
  void apply(std::vector<double> &entries) const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace ActiveFlux::internal
