#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/operators/scheme.h>

#include <deal.II/dofs/dof_handler.h>

/// Adaptive refinement. On a distributed mesh, all ranks must take part in each call.
namespace ActiveFlux
{
namespace internal
{
constexpr double default_buffer_cells = 8.;
} // namespace internal

/// Where `mark_cells` puts fine cells.
struct Refinement
{
  int coarsest_level = 0;
  int finest_level = 0;

  /// How far each level reaches beyond the cells that need it. Waves should not travel further
  /// before the next adaptation. With zero, it is eight times the shortest edge, and for a Solver
  /// in 2D and 3D at least as far as the fastest wave goes in 32 steps.
  double buffer = 0.;

  /// A cell is too coarse if the second difference across it exceeds this share of the range of a
  /// variable.
  double tolerance = 2e-3;

  /// The directions in which the buffer continues on the other side of the mesh.
  std::array<bool, 2> periodic = {};
  bool periodic_in_z = false;

  /// The names of the conserved or primitive variables that are watched; if none, all conserved.
  std::vector<std::string> variables = {};

  /// No flags are set that would give the mesh more cells. The smoothest parts give way first. Zero
  /// sets no limit.
  std::size_t maximum_cells = 0;

  /// `Solver::mark_cells` also refines for what boundaries and sources bring in from `time` to
  /// `time + horizon`.
  double time = 0., horizon = 0.;
};

/// Flags cells for refinement and coarsening, and returns whether there are any. `state` are the
/// locally owned entries.
template <int dim>
bool mark_cells(dealii::Triangulation<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
                const Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
                const Refinement &refinement);

/// Refines and coarsens the flagged cells, distributes and sorts the degrees of freedom, replaces
/// `layout`, and returns the locally owned entries of the state on the new mesh. A Stepper on the
/// old layout must not be used again.
///
/// Unlike SolutionTransfer, this keeps the totals on any cells, and the states admissible. A scalar
/// also stays within `bounds`, unless they are empty.
template <int dim>
std::vector<double> adapt(dealii::Triangulation<dim> &mesh, dealii::DoFHandler<dim> &dof_handler,
                          Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
                          const Range &bounds = {});
} // namespace ActiveFlux
