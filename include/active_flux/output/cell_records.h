#pragma once

#include <active_flux/discretization/cell_numbers.h>
#include <active_flux/output/checkpoint.h>

namespace ActiveFlux::internal
{
template <int dim>
class SolverCore;

/// The cells of this rank as records. The arguments must outlive it and all of its results. All
/// ranks take part in each call.
template <int dim>
class CellRecords
{
public:
  CellRecords(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout);

  /// The state has physical means.
  RecordSlice of_state(const double *state) const;

  /// Records that have the numbers of some columns in place of the state.
  RecordSlice of_columns(const CellColumns &columns) const;

  /// Sets `state` to what the stored records have on these cells, whose descendants `depth` levels
  /// down they are. Returns the volume of the records in each cell.
  std::vector<double> read(const RecordStore &records, int depth, double *state) const;

  std::vector<CellKey> keys; ///< In the order of the layout.

private:
  typename dealii::DoFHandler<dim>::cell_iterator cell(std::size_t k) const;

  const dealii::DoFHandler<dim> &dof_handler;
  const Layout<dim> &layout;
  std::vector<std::pair<int, int>> cells; ///< deal.II's level and index of each.
};

/// Refines the mesh of a solver to that of a checkpoint, gives it the maxima, and returns the
/// state. Throws an InputError if the checkpoint does not fit the mesh or the law.
template <int dim>
std::vector<double> restore(SolverCore<dim> &core, const Checkpoint &checkpoint);
} // namespace ActiveFlux::internal
