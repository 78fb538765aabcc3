#pragma once

#include <active_flux/base/communicator.h>

#include <memory>

namespace ActiveFlux::internal
{
/// deal.II's GMRES, for code that does not read its headers. A vector is the list of the entries
/// of this rank. All ranks take part in each call.
class KrylovSolver
{
public:
  KrylovSolver(const Communicator &ranks, std::size_t n_own_entries);
  ~KrylovSolver();

  using Operator = std::function<void(const double *x, double *image)>;

  /// Solves from zero until the residual is below the tolerance, and returns whether it has got
  /// there. The preconditioner may be empty.
  bool solve(const Operator &matrix, const Operator &preconditioner, double tolerance);

  double *right_side() const;
  const double *solution() const;

private:
  struct Vectors;
  std::unique_ptr<Vectors> vectors;
};
} // namespace ActiveFlux::internal
