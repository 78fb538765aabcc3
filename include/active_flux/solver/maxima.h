#pragma once

#include <active_flux/measurement/cell_columns.h>
#include <active_flux/measurement/columns.h>
#include <active_flux/measurement/solution.h>

namespace ActiveFlux::internal
{
/// The largest values over time that some variables of the average state take in each cell.
template <int dim>
class Maxima
{
public:
  /// Throws an InputError that blames Output/Maxima.
  Maxima(const std::vector<std::string> &names, const ConservationLaw<dim> &law);

  bool empty() const { return variables.empty(); }

  /// Must be called whenever the solutions come from a new grid.
  void forget_grid() { slots.clear(); }

  /// Forgets all values.
  void restart();

  /// Takes the averages of a solution into account.
  void include(const Solution<dim> &solution);

  CellColumns largest;
  bool has_started = false; ///< Whether any solution has been included.

private:
  Columns<dim> columns;
  std::vector<int> variables; ///< Among the `columns`.
  std::vector<int> slots;     ///< Of the averages.
};
} // namespace ActiveFlux::internal
