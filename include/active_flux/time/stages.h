#pragma once

#include <active_flux/time/error_control.h>
#include <active_flux/time/given_fields.h>
#include <active_flux/time/runge_kutta.h>
#include <active_flux/time/stage_sources.h>
#include <active_flux/time/step_control.h>

namespace ActiveFlux::internal
{
template <int dim>
class Diffusion;

/// Runs the stages of one attempt at a step, and holds the arrays of their values. These are in the
/// order of the grid.
template <int dim>
class Stages
{
public:
  /// What the stages work with. All of it must outlive them.
  struct Parts
  {
    const Kernel<dim> &kernel;
    Workspace<dim> &work;
    StepControl<dim> &control;
    PrescribedStates<dim> &prescribed;
    ErrorControl<dim> &accuracy;
    GivenFields<dim> &fields;
    StageSources<dim> &sources;
    Diffusion<dim> *diffusion;         ///< Null without viscous terms.
    std::function<double()> max_speed; ///< Of the current values, with the fields as they are.
  };

  Stages(const Scheme &scheme, const Abilities &equation, const Parts &parts);

  struct Outcome
  {
    double error = 0.;         ///< Of the source, over what is tolerated.
    bool is_rough = false;     ///< Whether the flow needs limiting in each stage.
    Components outflow = {};   ///< What leaves through this rank's boundary, per time.
    bool has_converged = true; ///< False if an implicit stage has not.
    Extremes seen = {};        ///< Those of the start, with the boundary states of all stages.
  };

  /// Takes a step from the `current` values, which have the `extremes`, to the `result`. It stops
  /// early if the error is above one, or if the flow is too rough for the accurate method.
  Outcome run(const Extremes &extremes, double time, double dt, double end_time);

  SplitArray current() const { return joined(0); }
  SplitArray result() const { return joined(last); }

  /// The arrays that the current values lie in: those of the equation, and then one for each
  /// tracer.
  const std::vector<Array> &current_arrays() const { return arrays[0]; }
  const std::vector<Array> &result_arrays() const { return arrays[last]; }

  /// Makes the result the current values.
  void accept() { std::swap(arrays[0], arrays[last]); }

  /// Gives the memory of all arrays but two back to the system. The current values are kept.
  void discard() const;

  /// If this is set, it is shown the face fluxes of each attempt, with those of the tracers. From
  /// the component `first` on, they have a `weight` in the mean over the step, and they either
  /// replace what has been shown before or add to it.
  std::function<void(const SplitArray &fluxes, int first, double weight, bool replaces)> watcher;

private:
  /// A method, with the array that holds each of its values.
  struct Plan
  {
    explicit Plan(Method rules);

    Method rules;
    std::vector<std::size_t> homes;
  };

  /// The values with the stored fields.
  SplitArray joined(std::size_t home) const;

  /// What all stages need to know of the mesh, with the boundary states of two times. The stage
  /// leads from one of the arrays to another.
  Stage describe(Extremes &extremes, double dt, double flux_time, double end_time, std::size_t from,
                 std::size_t to);

  void show_fluxes(int first, double weight, bool replaces) const;

  /// Keeps a scalar or the tracers within their bounds over a step whose stages may leave them.
  void limit_step(Extremes extremes, const Method &rules, double time, double dt);

  Parts parts;
  const bool has_safeguard, has_source;
  const int n_stored_fields;
  const Plan guarded, accurate; ///< With limiting in each stage, and without.
  const Plan guarded_implicit, accurate_implicit;
  std::vector<std::vector<Array>> arrays;
  std::vector<Range> tracer_bounds;
  std::size_t last = 1;
};
} // namespace ActiveFlux::internal
