#pragma once

#include <active_flux/measurement/solution.h>
#include <active_flux/time/point_sources.h>
#include <active_flux/time/sponge.h>
#include <active_flux/time/stages.h>

namespace ActiveFlux::internal
{
/// What decides which schemes a mesh can take.
template <int dim>
MeshTraits traits_of(const Topology<dim> &topology)
{
  return {!topology.has_equal_cells() ? 3
          : topology.levels           ? 4
                                      : 6,
          topology.mesh.is_curved || (dim == 1 && !topology.box), topology.is_radial()};
}

/// Advances a state on one mesh: it runs the stages of each step, and takes a step again if step
/// control rejects it. All ranks take part in every call, and get the same errors.
template <int dim>
class Integrator
{
public:
  /// `layout` and `history` must outlive it. Throws an InputError if the law, the scheme and the
  /// boundary conditions do not go together.
  Integrator(const Layout<dim> &layout, std::shared_ptr<const ConservationLaw<dim>> law,
             const Boundaries<dim> &boundaries, const Scheme &choices, History &history);
  ~Integrator();

  /// Takes steps until `end_time`, or until `keep_going(time)` returns false after one. Returns the
  /// new time. If a RunError ends the steps, `state` is the last good one.
  double advance(double *state, double time, double end_time,
                 const std::function<bool(double)> &keep_going);

  /// The length with which `advance` would first try its next step.
  double next_step(double *state, double time, double end_time);

  /// Gives periodic copies the values of their originals, and hanging nodes those of the coarser
  /// cells, as far as these are admissible.
  void make_continuous(double *state);

  /// Takes the given fields and the forcing that a program has set. They must outlive it.
  void take(const NodalValues &given, const NodalValues &forcing);

  /// That of the last step. It can be read within `keep_going`, and after `advance`.
  Solution<dim> solution() const { return {*work.grid, *law, stages.current()}; }

  /// That of any state. It replaces the other.
  Solution<dim> solution_of(const double *state);

  /// One at the slots of the points that the safeguard has changed in the last step.
  const std::vector<char> &limited_slots() const { return work.limited; }

  /// See Stages::watcher, which is to read only the `faces` with these slots. The last attempt
  /// before `keep_going` is called is the step itself.
  void watch_fluxes(const std::set<int> &faces, decltype(Stages<dim>::watcher) watcher);

  /// The viscous force of `solution()` on the faces with a boundary id.
  Position<dim> friction(unsigned int id);

  const Layout<dim> &layout;
  const std::shared_ptr<const ConservationLaw<dim>> law;
  const Scheme scheme;
  History &history;
  std::vector<char> limited; ///< For each point, whether the safeguard acted in the last step.

  /// Whether `state` and the spare values take turns in memory. That saves an eighth of it, and
  /// costs about one step in each call of `advance`.
  bool saves_memory = false;

  /// Set for a caller that takes one step at a time. It has no run whose budget it could spend on
  /// looking for pulses in the data, so it looks only if the waves are too slow to limit its step.
  bool takes_single_steps = false;

private:
  /// Prepares a step from the current values, and returns their extremes.
  Extremes start(double time);

  /// The first length to try. It raises the speed to what the given fields reach in that time.
  double first_length(Extremes &extremes, double time, double end_time);

  /// Takes one step from the current values, and replaces their extremes by those of the result.
  double step(Extremes &extremes, double time, double end_time);

  /// Nothing if the viscous terms accept an attempt, else the length to try next.
  std::optional<double> judge_diffusion(const Extremes &extremes, double dt, bool has_converged);

  /// Shortens a step until it suits the waves that the point sources raise in it.
  double allow_for_point_sources(double time, double dt);

  /// What the totals of this rank lose through the boundary or to the sponge in a step, and what
  /// they gain from the point sources.
  struct Amounts
  {
    Components lost, from_point_sources;
  };

  /// Lets the point sources and the sponge act on the current values after a step, and replaces
  /// their extremes.
  Amounts exchange(Extremes &extremes, double time, double dt);

  /// Adds a step to the history.
  void record(const Amounts &amounts, double dt);

  /// Of the whole mesh, for the arrays of the equation and of the tracers.
  Extremes measure(const std::vector<Array> &values) const;

  /// The same for the prescribed states of this rank.
  Extremes measure_prescribed(const Array &states, int length) const;

  /// Shortens a step to what the given fields allow in its course.
  double look_at_fields(Extremes &extremes, double time, double dt, double end_time);

  /// Fills in the ghosts of the current values.
  void share_current() const;

  /// Names the first state that is not admissible, and what it was `before` a step.
  std::string describe_fault(const SplitArray &values,
                             const std::optional<SplitArray> &before = {}) const;

  const Communicator &ranks;
  const std::unique_ptr<Kernel<dim>> kernel;
  Workspace<dim> work;
  GivenFields<dim> fields;
  StepControl<dim> control;
  PrescribedStates<dim> prescribed;
  ErrorControl<dim> accuracy;
  StageSources<dim> sources;
  const std::unique_ptr<Diffusion<dim>> diffusion; ///< Null without viscous terms.
  Stages<dim> stages; ///< Its values are loaded and stored once for each call of `advance`.
  std::optional<Sponge<dim>> sponge;
  std::optional<PointSources<dim>> point_sources;

  bool has_marks = false; ///< Whether any entry of `limited` is set.
};
} // namespace ActiveFlux::internal
