#include <active_flux/discretization/topology.h>
#include <active_flux/linear_algebra/krylov.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/solver_gmres.h>

namespace ActiveFlux::internal
{
namespace
{
using KrylovVector = dealii::LinearAlgebra::distributed::Vector<double>;

/// An empty function is the identity.
struct KrylovOperator
{
  void vmult(KrylovVector &image, const KrylovVector &x) const
  {
    if (apply)
      apply(x.begin(), image.begin());
    else
      image = x;
  }

  const KrylovSolver::Operator &apply;
};
} // namespace

struct KrylovSolver::Vectors
{
  KrylovVector right_side, solution;
};

KrylovSolver::KrylovSolver(const Communicator &ranks, const std::size_t n_own_entries)
    : vectors(std::make_unique<Vectors>())
{
  if (ranks.size == 1) {
    vectors->solution.reinit(n_own_entries);
  } else {
    const Ownership entries(ranks, n_own_entries);
    dealii::IndexSet owned(static_cast<std::size_t>(ranks.sum(static_cast<double>(n_own_entries))));
    owned.add_range(entries.first_owned, entries.first_owned + n_own_entries);
    vectors->solution.reinit(owned, MPI_Comm_f2c(ranks.handle));
  }
  vectors->right_side.reinit(vectors->solution);
}

KrylovSolver::~KrylovSolver() = default;

bool KrylovSolver::solve(const Operator &matrix, const Operator &preconditioner,
                         const double tolerance)
{
  constexpr unsigned int most_iterations = 300, basis_size = 20;
  dealii::SolverControl control(most_iterations, tolerance, false, false);
  vectors->solution = 0.;
  try {
    dealii::SolverGMRES<KrylovVector>(
        control, dealii::SolverGMRES<KrylovVector>::AdditionalData(basis_size, true))
        .solve(KrylovOperator{matrix}, vectors->solution, vectors->right_side,
               KrylovOperator{preconditioner});
  } catch (const dealii::SolverControl::NoConvergence &) {
    return false;
  }
  return true;
}

double *KrylovSolver::right_side() const
{
  return vectors->right_side.begin();
}

const double *KrylovSolver::solution() const
{
  return vectors->solution.begin();
}
} // namespace ActiveFlux::internal
