#pragma once

#include <active_flux/equations/formula/constants.h>
#include <active_flux/solver/output_columns.h>

namespace ActiveFlux::internal
{
/// Reads the formulas of the subsection `Output`. They know the time, the position and the
/// `known_variables`. Each evaluates only the variables that it uses.
template <int dim>
class VariableFormulas
{
public:
  /// The law must outlive it and all of its results.
  VariableFormulas(const ConservationLaw<dim> &law, Constants constants)
      : law(law), constants(std::move(constants))
  {}

  /// See Formula for `stream`. Throws an InputError. One that the result throws later, for a gap in
  /// data, blames `parameter`.
  DerivedVariable<dim> read(const std::string &name, const std::string &formula,
                            const std::string &parameter, int stream) const;

  DerivedVariables<dim> defined; ///< The named formulas so far.

private:
  const ConservationLaw<dim> &law;
  const Constants constants;
};
} // namespace ActiveFlux::internal
