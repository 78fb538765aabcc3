#pragma once

#include <active_flux/measurement/solution.h>
#include <active_flux/output/cell_columns.h>
#include <active_flux/output/tables.h>

namespace ActiveFlux::internal
{
/// The largest values over time that some variables of the average state take in each cell.
template <int dim>
class Maxima
{
public:
  /// `list` names the variables. Throws an InputError that blames Output/Maxima.
  Maxima(const std::string &list, const ConservationLaw<dim> &law);

  bool empty() const { return variables.empty(); }

  /// Must be called whenever the solutions come from a new grid.
  void follow(const GridStorage<dim> &grid);

  /// Takes the averages of a solution into account.
  void include(const Solution<dim> &solution);

  CellColumns largest;

private:
  Columns<dim> columns;
  std::vector<int> variables; ///< Among the `columns`.
  std::vector<int> slots;     ///< Of the averages.
};
} // namespace ActiveFlux::internal
