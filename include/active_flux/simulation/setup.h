#pragma once

#include <active_flux/input/boundary_names.h>
#include <active_flux/input/expression.h>
#include <active_flux/input/parameters.h>
#include <active_flux/laws/catalogue.h>
#include <active_flux/measurement/derived_variable.h>
#include <active_flux/output/options.h>
#include <active_flux/refinement/adaptivity.h>

namespace ActiveFlux::internal
{

/// Looks up the equation that the parameters name, and gives it its fields, tracers and source. The
/// root warns of parameters that this equation ignores.
template <int dim>
NamedLaw<dim> find_law(const Parameters &parameters);

/// Loads the libraries that the parameters name, and adds the parameters of all registered
/// equations to the table.
void load_equations(Parameters &parameters);

/// What the subsection `Output` asks of an Output, and of the Solver.
template <int dim>
struct WantedOutput
{
  OutputOptions<dim> options;
  std::vector<DerivedVariable<dim>> variables = {};
  std::optional<DerivedVariable<dim>> arrival = {};
};

/// Throws an InputError that blames a parameter.
template <int dim>
WantedOutput<dim> wanted_output(const Parameters &parameters, const ConservationLaw<dim> &law,
                                BoundaryNames &names);

/// The continuous problem that the parameters describe, whatever the mesh. States are conserved.
template <int dim>
struct Setup
{
  /// Throws an InputError that blames a parameter.
  explicit Setup(const Parameters &parameters);

  std::shared_ptr<const ConservationLaw<dim>> law;

  Scheme scheme;                      ///< Still to be resolved for the mesh.
  std::vector<Formula> flux_formulas; ///< See NamedLaw.

  BoundaryNames names;
  Boundaries<dim> boundaries;
  WantedOutput<dim> output;
  Adaptivity<dim> adaptivity;

  /// Whether the cell with this centre is kept; empty if all are.
  std::function<bool(const Position<dim> &)> mask;

  /// The new id of a boundary face, from its centre and its old id; may be empty.
  std::function<unsigned int(const Position<dim> &, unsigned int)> relabel;

  /// Throws an InputError where the data are not admissible.
  Field<dim> initial_state;

  /// The exact solution at the end time; empty if none is known.
  Field<dim> exact_state;

  /// Where errors count.
  std::function<bool(const Position<dim> &)> in_region;
};
} // namespace ActiveFlux::internal
