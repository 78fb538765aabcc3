#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>

#include <deal.II/dofs/dof_handler.h>

namespace ActiveFlux::internal
{
/// What goes over to a new mesh. Each list is in the order of the layout, before and after.
struct Cargo
{
  /// With physical means. Its totals are kept but for the `gains`, and it stays admissible and
  /// within the `bounds`.
  std::vector<double> &state;
  Range bounds;

  /// Whether the law gives the stored fields on the new cells. If not, they are interpolated.
  bool samples_fields = true;

  /// Each has a value at each point and at each centre, and is interpolated.
  std::vector<std::vector<double> *> nodal_values = {};

  /// Pairs of lists with a number for each cell: a maximum, and the time at which it was reached.
  /// Children inherit both. A parent takes their largest maximum, with the earliest time of that.
  std::vector<std::vector<double> *> maxima = {};

  /// Unless it is null, it gets what the totals gain where a fluid at rest keeps its level. If it
  /// is null, the totals are kept there too.
  Components *gains = nullptr;
};

/// Refines and coarsens the flagged cells, and carries the cargo along. `redistribute` must fit the
/// DoFHandler and `layout` to the new mesh. All ranks must call this.
///
/// SolutionTransfer would keep the means over reference cells in place of the totals, would leave
/// the admissible states at a jump, and would let the last cell decide a point that several have.
template <int dim>
void transfer(dealii::Triangulation<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
              Layout<dim> &layout, const ConservationLaw<dim> &law, const Cargo &cargo,
              const std::function<void()> &redistribute);
} // namespace ActiveFlux::internal
