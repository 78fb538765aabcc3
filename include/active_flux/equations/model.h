#pragma once

#include <active_flux/base/range.h>
#include <active_flux/base/values.h>
#include <active_flux/discretization/boundary.h>
#include <active_flux/equations/conservation_law.h>

#include <any>
#include <optional>

namespace ActiveFlux
{
template <int dim>
struct Layout;
} // namespace ActiveFlux

namespace ActiveFlux::internal
{
template <int dim>
struct BoxProblem;

template <int dim>
struct Family;

template <int dim>
class FluxDomain;

template <int dim>
struct Solution;

template <int dim>
struct Topology;

/// A rule for the mean of the initial data over a cell, or around a point.
class MeanRule
{
public:
  virtual ~MeanRule() = default;

  /// Notes a state that goes into the next mean.
  virtual void meet(const Components &q) = 0;

  /// The state that takes the place of that mean.
  virtual Components settled(Components mean) = 0;

  /// The fraction of the usual effort that the quadrature is to spend on a cell.
  virtual double effort() const = 0;

  /// The fraction of the variation within a cell that its mean may be wrong by in any case.
  virtual double slack() const = 0;
};

/// The hooks of a physics module for the code that is compiled once for all equations. The module
/// sets those that it needs in its `describe`, and the others stay empty. Where a hook takes a
/// `Law`, that is the whole law of the run, with its tracers and its stored fields.
template <int dim>
struct Model
{
  using Law = ConservationLaw<dim>;

  /// The name under which the build makes the kernels of a built-in equation, such as "euler-2d".
  std::string part;

  /// That of the kernels, such as "AVX2".
  std::string instruction_set;

  /// What the module needs to make a variant of the equation, such as a gas under gravity.
  std::any recipe;

  /// Says what is wrong with the eigenvectors at a primitive state; nothing if they are right.
  std::function<std::string(const Components &primitive)> fault_in_waves;

  // Boundaries.

  /// The primitive state on a subsonic inlet or outlet, from the `inner` and the `given` one. It is
  /// nothing if the whole given state is to be prescribed. The normal points outward.
  std::function<std::optional<Components>(BoundaryKind, const Components &inner,
                                          const Components &given, const Values<dim> &normal)>
      subsonic_state;

  /// Gives the function that shares out the total discharge of an inlet among its faces, which have
  /// these `areas` and the averages `cells`. Each face gets a depth and a discharge per width.
  std::function<std::function<std::vector<Values<2>>(double total)>(
      const Law &, const std::vector<Components> &cells, const std::vector<double> &areas)>
      share_discharge;

  /// The sign of the solution beyond a wall, if that depends on the flux. It throws an InputError
  /// if the law can have no such wall.
  std::function<double(const Law &, const Values<dim> &normal)> wall_sign;

  // Data and results.

  /// Throws an InputError if the given fields do not suit a mesh with its periodic directions. All
  /// ranks call it.
  std::function<void(const Law &, const Layout<dim> &, const std::array<bool, std::size_t{dim}> &)>
      check_fields;

  std::function<std::unique_ptr<MeanRule>(const Law &)> mean_rule;

  /// The primitive solution at a time; see equations/exact/box_problem.h.
  std::function<Field<dim>(const BoxProblem<dim> &, double time)> solve_exactly;

  /// If this is set, the primitive variables have the sum of component 0 and the first stored field
  /// in the place of that field, and under this name.
  std::string name_of_sum;

  /// Further variables that the output may be asked for, as functions of the conserved state.
  std::vector<std::pair<std::string, std::function<double(const Components &)>>> variables;

  /// Changes the state `q` that the reconstruction gives at a position, before a probe or a
  /// picture shows it. `nodes` are the states at the nodes of its cell, with the average in the
  /// middle, and `q` is their sum with the `weights`.
  std::function<void(const Law &, const Components *nodes, const double *weights, Components &q)>
      show;

  /// Further integrals for history.csv, by their names. All ranks call them.
  std::vector<std::pair<std::string, std::function<double(const Solution<dim> &)>>> totals;

  /// If `fluid` is set, the summary has the balance of the first component, in these words.
  struct
  {
    std::string fluid, point_sources, sink;
  } balance_names;

  /// Whether a force or a non-conservative product changes the total of each component.
  std::array<bool, max_components> is_forced = {};

  /// Whether the stored fields, if there are so many, switch on a source of the module.
  std::function<bool(int n_stored_fields)> has_source;

  // Steps.

  std::function<std::unique_ptr<FluxDomain<dim>>(const Law &, const Topology<dim> &)> flux_domain;

  // Refinement.

  /// Whether a state with this first component counts for the scales of the indicator.
  std::function<bool(double)> sets_scales;

  /// What the indicator watches of a state, unless the user names variables.
  std::function<Components(const Law &, const Components &)> watched;

  /// Changes the scales of those variables. `first` is the range of the first component.
  std::function<void(const Law &, const Range &first, Components &scales)> adjust_scales;

  /// A roughness that takes the place of the indicator's, from the first component at the `n` nodes
  /// of a cell.
  std::function<std::optional<double>(const double *first, int n)> fixed_roughness;

  /// Whether a cell with this average and these states at its points holds a fluid at rest, in
  /// which the sum of component 0 and the first stored field is constant; see
  /// refinement/rest_levels.h.
  std::function<bool(const Law &, const Components &average, const std::vector<Components> &)>
      is_at_rest;

  /// Must be set with `is_at_rest`. Whether component 0 of a cell is small beside its `relief`,
  /// which is the most that the first stored field differs from its mean there.
  std::function<bool(double first, double relief)> is_shallow;

  /// Gives the children of a refined cell their stored fields, and adapts their averages to those.
  /// It returns the states that they would have if nothing but the fields varied among them.
  std::function<std::array<Components, 1 << dim>(const Law &, Family<dim> &)> level_children;
};
} // namespace ActiveFlux::internal
