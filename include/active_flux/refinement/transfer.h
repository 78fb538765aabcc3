#pragma once

#include <active_flux/discretization/ghosted_vector.h>

namespace ActiveFlux::internal
{
/// Refines and coarsens the flagged cells, calls `redistribute`, which must give the DoFHandler and
/// the layout their new numbers, and carries the vectors over with deal.II's SolutionTransfer. They
/// have valid ghosts before and after.
template <int dim>
void transfer(dealii::Triangulation<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
              const Layout<dim> &layout, std::vector<GhostedVector> &vectors,
              const std::function<void()> &redistribute);
} // namespace ActiveFlux::internal
