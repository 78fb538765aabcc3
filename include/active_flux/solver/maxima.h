#pragma once

#include <active_flux/measurement/cell_columns.h>
#include <active_flux/measurement/solution.h>
#include <active_flux/solver/output_columns.h>

namespace ActiveFlux::internal
{
/// The largest values over time that some variables of the average state take in each cell, and
/// the first times at which they are reached. An arrival time is such a time too: that of a
/// variable which is 1 where a condition holds, and 0 elsewhere.
template <int dim>
class Maxima
{
public:
  /// `names` are looked up among the `known_variables`. Throws an InputError that blames a
  /// parameter.
  Maxima(const ConservationLaw<dim> &law, const DerivedVariables<dim> &defined,
         const std::vector<std::string> &names, const std::optional<DerivedVariable<dim>> &arrival);

  /// Must be called whenever the solutions come from a new grid, or have new stored fields.
  void forget_grid() { slots.clear(); }

  /// Forgets all values.
  void restart();

  /// Takes the averages of a solution into account. All ranks must call this.
  void include(const Solution<dim> &solution, double time);

  /// `NAME_max` and `NAME_max_time` for each variable, and then the arrival time. For a
  /// checkpoint, the names are followed by the definitions of the variables.
  CellColumns columns(bool for_checkpoint = false) const;

  /// Continues from such columns. Throws an InputError if one is missing, except for the time of a
  /// maximum, which older checkpoints lack.
  void restore(const CellColumns &saved);

  /// The values and the times of each variable, as Cargo::maxima takes them.
  std::vector<std::vector<double> *> lists();

  /// A cell that has always been dry has only the values of its own ground, such as the height of
  /// its surface, and must not hand those on to other cells. So the first of these takes them out
  /// before an adaptation, and the second gives the new cells theirs. All ranks must call them.
  void forget_dry_cells(const Layout<dim> &layout, const double *state);
  void recall_dry_cells(const Layout<dim> &layout, const double *state);

  bool has_started = false; ///< Whether any solution has been included.

private:
  struct Peak
  {
    DerivedVariable<dim> variable;
    int component; ///< Of the state; negative unless the variable is a conserved one.
    bool is_arrival;
    std::vector<double> values = {}, times = {};

    std::string name_of_column(bool is_time, bool for_checkpoint) const;
  };

  /// Calls `f(maximum, present value)` for the steady variables in the cells that are `wanted`.
  template <class Predicate, class Function>
  void compare(const Layout<dim> &layout, const double *state, const Predicate &wanted,
               const Function &f);

  void prepare(const Solution<dim> &solution);

  /// Compares the unknowns in a cell with the `last_states`, and notes them there.
  bool has_changed(const SplitArray &states, std::size_t cell);

  void include_cells(const SplitArray &states, double time, std::size_t begin, std::size_t end);

  std::vector<Peak> peaks;
  const int n_unknowns;
  const bool is_fluid;            ///< Then a state without mass has nothing else either.
  bool has_own_functions = false; ///< Those may need the position, and may throw.
  bool are_conserved = true, are_steady = true;

  std::vector<int> slots; ///< Of the averages.
  std::vector<Position<dim>> centres;

  /// The unknowns that each cell had when it was last included. Dry land and still water then cost
  /// one comparison. It is empty if that would not pay, or if a variable depends on the time.
  std::vector<double> last_states;
};
} // namespace ActiveFlux::internal
