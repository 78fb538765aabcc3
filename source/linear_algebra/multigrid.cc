#include <active_flux/base/world.h>
#include <active_flux/linear_algebra/multigrid.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

namespace ActiveFlux::internal
{
struct Multigrid::Parts
{
  dealii::TrilinosWrappers::SparseMatrix matrix;
  dealii::TrilinosWrappers::PreconditionAMG cycle;
  dealii::LinearAlgebra::distributed::Vector<double> right_side, solution;
};

Multigrid::Multigrid(const Communicator &ranks, const Ownership &rows,
                     const std::function<void(const AddBlock &)> &assemble)
{
  start_mpi();
  parts = std::make_unique<Parts>();
  MPI_Comm communicator = ranks.size == 1 ? MPI_COMM_SELF : MPI_Comm_f2c(ranks.handle);
  dealii::IndexSet owned(static_cast<std::size_t>(ranks.sum(static_cast<double>(rows.n_owned))));
  owned.add_range(rows.first_owned, rows.first_owned + rows.n_owned);

  std::vector<dealii::types::global_dof_index> indices;
  dealii::TrilinosWrappers::SparsityPattern pattern(owned, communicator);
  assemble([&](const std::vector<std::size_t> &numbers, const double *) {
    indices.assign(numbers.begin(), numbers.end());
    for (const auto row : indices)
      pattern.add_entries(row, indices.begin(), indices.end());
  });
  pattern.compress();
  parts->matrix.reinit(pattern);
  assemble([&](const std::vector<std::size_t> &numbers, const double *block) {
    indices.assign(numbers.begin(), numbers.end());
    for (std::size_t i = 0; i < indices.size(); ++i)
      parts->matrix.add(indices[i], indices.size(), indices.data(), block + i * indices.size());
  });
  parts->matrix.compress(dealii::VectorOperation::add);

  dealii::TrilinosWrappers::PreconditionAMG::AdditionalData settings;
  settings.higher_order_elements = true;
  settings.aggregation_threshold = 0.02;
  settings.smoother_type = "symmetric Gauss-Seidel";
  settings.smoother_sweeps = 1;
  parts->cycle.initialize(parts->matrix, settings);
  parts->solution.reinit(owned, communicator);
  parts->right_side.reinit(parts->solution);
}

Multigrid::~Multigrid() = default;

void Multigrid::apply(std::vector<double> &entries) const
{
  std::copy(entries.begin(), entries.end(), parts->right_side.begin());
  parts->cycle.vmult(parts->solution, parts->right_side);
  std::copy(parts->solution.begin(), parts->solution.end(), entries.begin());
}
} // namespace ActiveFlux::internal
