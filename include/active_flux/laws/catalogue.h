#pragma once

#include <active_flux/equations/exact/riemann_fan.h>
#include <active_flux/equations/formula.h>
#include <active_flux/input/parameter_table.h>
#include <active_flux/laws/laws.h>

#include <set>

namespace ActiveFlux::internal
{
/// The subsection `Equation` of a parameter file. It notes which parameters have been read, since
/// the others are ignored. A `key` is the name of a parameter in that subsection.
class EquationInput
{
public:
  EquationInput(const ParameterTable &table, Constants constants)
      : table(table), constants(std::move(constants))
  {}

  std::string text_of(const std::string &key) const;
  double number(const std::string &key) const;

  /// Formulas in the position, separated by semicolons; nothing if the parameter is empty.
  template <int dim>
  Field<dim> field(const std::string &key) const;

  /// The same for exactly one formula.
  template <int dim>
  Laws::Profile<dim> profile(const std::string &key) const;

  /// A law with the values of all of its given fields, from formulas in the time and the position.
  template <int dim>
  Laws::Pointer<dim> with_fields(const Laws::Pointer<dim> &law, const std::string &key,
                                 const std::vector<std::string> &texts) const;

  /// Notes that all parameters in a subsection of `Equation` are in use.
  void note_section(const std::string &key) const;

  bool was_read(const std::string &path) const { return read.count(path) > 0; }

  const ParameterTable &table;
  const Constants constants;

private:
  mutable std::set<std::string> read;
};

/// The variables `t`, `x`, `y` and `z` of a formula, as far as a dimension has them.
std::vector<std::string> time_and_position(int dim);

/// `Laws::with_source` for formulas that also know data and definitions.
template <int dim>
Laws::Pointer<dim> with_formulas_as_source(const ConservationLaw<dim> &law,
                                           const std::vector<std::string> &formulas,
                                           const Constants &constants);

/// The equation that a parameter file names, and what goes with it.
template <int dim>
struct NamedLaw
{
  Laws::Pointer<dim> law;
  RiemannSolver riemann_solver = {}; ///< For the exact solution in 1D, if there is one.
  DataRule data_rule = {};           ///< For the initial, boundary and exact data.
  std::string default_data = {};     ///< Initial data for a file that gives none, without tracers.

  /// The formulas in the first component that `Equation/Flux` gives, if the equation has such a
  /// flux.
  std::vector<Formula> flux_formulas = {};

  DataRule discharge_rule = {}; ///< Takes the place of `data_rule` on `discharge` sides.
};

/// What one folder of physics/ offers to parameter files. Any of the functions may be empty.
template <int dim>
struct Physics
{
  /// Adds its parameters to the subsection `Equation`.
  std::function<void(ParameterTable &)> declare_parameters = {};

  /// Its equations, by their names.
  ParameterTable::Choices<std::function<NamedLaw<dim>(const EquationInput &)>> equations = {};

  /// Applies its further parameters to whichever equation has been chosen, or refuses them.
  std::function<void(NamedLaw<dim> &, const EquationInput &)> extend = {};

  /// The same, once the equation has its tracers.
  std::function<void(NamedLaw<dim> &, const EquationInput &)> extend_tracers = {};

  /// Whether a library may register one of these names. It could before they were built in.
  bool yields_names = false;

  /// Adds the names that all expressions are to know.
  std::function<void(const ParameterTable &, Constants &)> define_names = {};
};

/// Declares `Equation/Name` and the parameters of all built-in equations.
void declare_equations(ParameterTable &table, std::string &name);

/// Calls `define_names` for all of them.
void define_names_of_equations(const ParameterTable &table, int dim, Constants &constants);
} // namespace ActiveFlux::internal
