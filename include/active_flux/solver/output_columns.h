#pragma once

#include <active_flux/measurement/columns.h>
#include <active_flux/measurement/derived_variable.h>

namespace ActiveFlux::internal
{
template <int dim>
using DerivedVariables = std::vector<DerivedVariable<dim>>;

/// All variables that the output can be asked for. The Columns of the law come first, then the
/// `defined` ones, and then those of its Model whose names are still free. The law must outlive
/// the result.
template <int dim>
DerivedVariables<dim> known_variables(const ConservationLaw<dim> &law,
                                      const DerivedVariables<dim> &defined);

/// The place of a name in such a list. Throws an InputError that blames `parameter`.
template <int dim>
std::size_t find_variable(const std::string &name, const DerivedVariables<dim> &known,
                          const std::string &parameter);

/// Throws an InputError if a new variable cannot have this name beside the `defined` ones.
template <int dim>
void require_free_name(const std::string &name, const ConservationLaw<dim> &law,
                       const DerivedVariables<dim> &defined);

/// What snapshots, tables and probes show of a state: its Columns, and then further variables.
template <int dim>
class OutputColumns
{
public:
  /// `names` are looked up among the `known_variables`. Those that are shown anyway are skipped.
  OutputColumns(const ConservationLaw<dim> &law, const DerivedVariables<dim> &defined,
                const std::vector<std::string> &names);

  /// Writes one number for each of the `components`.
  void write(const Position<dim> &x, double time, const Components &conserved, double *row) const;

  const Columns<dim> of_state;
  DerivedVariables<dim> further;
  std::vector<Component> components;
};
} // namespace ActiveFlux::internal
