#include <active_flux/refinement/transfer.h>

#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/numerics/solution_transfer.h>

#include <utility>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
void transfer_distributed(dealii::Triangulation<dim> &mesh,
                          const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
                          std::vector<GhostedVector> &vectors,
                          const std::function<void()> &redistribute)
{
  std::vector<GhostedVector *> pointers;
  pointers.reserve(vectors.size());
  for (GhostedVector &vector : vectors)
    pointers.push_back(&vector);
  dealii::parallel::distributed::SolutionTransfer<dim, GhostedVector> carrier(dof_handler);
  carrier.prepare_for_coarsening_and_refinement(
      std::vector<const GhostedVector *>(pointers.begin(), pointers.end()));
  mesh.execute_coarsening_and_refinement();
  redistribute();
  const GhostedVector zeros = ghosted_zeros(dof_handler, layout);
  for (GhostedVector &vector : vectors)
    vector.reinit(zeros);
  carrier.interpolate(pointers);
}

/// For a mesh that every rank has whole.
template <int dim>
void transfer_shared(dealii::Triangulation<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
                     const Layout<dim> &layout, std::vector<GhostedVector> &vectors,
                     const std::function<void()> &redistribute)
{
  using Whole = dealii::Vector<double>;
  std::vector<Whole> before(vectors.size(), Whole(dof_handler.n_dofs()));
  for (std::size_t v = 0; v < vectors.size(); ++v)
    for (std::size_t i = 0; i < before[v].size(); ++i)
      before[v][i] = std::as_const(vectors[v])(i);
  dealii::SolutionTransfer<dim, Whole> carrier(dof_handler);
  carrier.prepare_for_coarsening_and_refinement(before);
  mesh.execute_coarsening_and_refinement();
  redistribute();

  std::vector<Whole> after(vectors.size(), Whole(dof_handler.n_dofs()));
  carrier.interpolate(before, after);
  const GhostedVector zeros = ghosted_zeros(dof_handler, layout);
  const CellDofs<dim> dofs(dof_handler);
  for (std::size_t v = 0; v < vectors.size(); ++v) {
    vectors[v].reinit(zeros);
    std::copy_n(after[v].begin() + dofs.first_owned, dofs.n_owned, vectors[v].begin());
  }
}
} // namespace

template <int dim>
void transfer(dealii::Triangulation<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
              const Layout<dim> &layout, std::vector<GhostedVector> &vectors,
              const std::function<void()> &redistribute)
{
  mesh.prepare_coarsening_and_refinement();
  if (dynamic_cast<dealii::parallel::distributed::Triangulation<dim> *>(&mesh) == nullptr)
    transfer_shared(mesh, dof_handler, layout, vectors, redistribute);
  else if constexpr (dim > 1)
    transfer_distributed(mesh, dof_handler, layout, vectors, redistribute);
  for (const GhostedVector &vector : vectors)
    vector.update_ghost_values();
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void transfer(dealii::Triangulation<dim> &, const dealii::DoFHandler<dim> &,            \
                         const Layout<dim> &, std::vector<GhostedVector> &,                        \
                         const std::function<void()> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
