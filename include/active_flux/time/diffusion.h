#pragma once

#include <active_flux/diffusion/implicit_stage.h>
#include <active_flux/diffusion/limiter.h>
#include <active_flux/diffusion/wall_reaction.h>
#include <active_flux/operators/kernel.h>
#include <active_flux/time/runge_kutta.h>

#include <list>

namespace ActiveFlux::internal
{
/// Adds the viscous terms of an equation and of its tracers to the stages of a step. A state is a
/// list of arrays: that of the equation, and one for each tracer. All ranks take part in each call.
template <int dim>
class Diffusion
{
public:
  using State = std::vector<Array>;

  /// The law, its kernel and the workspace must outlive it.
  Diffusion(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
            const Kernel<dim> &kernel, Workspace<dim> &work);

  /// Makes a state that no stage has made meet the viscous walls. Their data are asked anew.
  void hold_walls(const State &state, double time);

  /// Must be called with the state at the start of each step. Returns a bound for the rates at
  /// which its modes decay.
  double look_at(const State &state, double time);

  /// One attempt at a step.
  struct Step
  {
    const Method &method;
    double time, dt;
  };

  /// Completes the stage `s`, which has led from one state to another without the viscous terms.
  /// Returns false if an implicit stage has not converged.
  bool finish_stage(const Step &step, std::size_t s, const Stage &stage, const State &from,
                    const State &to);

  /// The averages of a scalar or of the tracers are to be taken anew for the `whole` step. This
  /// lets that start from a `spare` copy, to which it has added their diffusion within the bounds.
  void begin_limited_step(const Step &step, Stage &whole, const State &start, const State &spare);

  /// Must be called with the result of each attempt, and the bounds of its tracers.
  void finish_step(const State &result, const std::vector<Range> &bounds, double dt);

  /// How far diffusion has moved the profiles in the last step, in cells.
  double cfl_number(const State &before, const State &after, double dt, double wave_speed) const;

  /// What it has let out through the boundary of this rank in that step, per time.
  Components outflow;

  /// Its mean fluxes in that step, through the faces that have been chosen by their slots.
  Array face_fluxes;
  void watch_faces(const std::set<int> &faces);

  /// On the faces with a boundary id. It includes the WallReaction of the last step.
  Position<dim> friction(const State &state, unsigned int id);

private:
  using Rates = typename DiffusionSystem<dim>::Rates;

  /// An equation or a tracer that diffuses.
  struct Part
  {
    template <class... Arguments>
    explicit Part(const Arguments &...arguments) : system(arguments...)
    {}

    DiffusionSystem<dim> system;
    std::optional<ImplicitStage<dim>> implicit;
    std::vector<Rates> rates; ///< Of the stages.
    std::size_t latest = 0;   ///< Among these.
    double decay_rate = 0.;
  };

  /// Where the rates of the values after `k` stages go.
  Rates &rates_of(Part &part, const Method &method, std::size_t k) const;

  /// Whether some tracers all have the same diffusivity, and that is not zero.
  bool diffuse_alike(const std::vector<int> &tracers) const;

  /// Adds these rates to the sums over the step.
  void book(Part &part, const Rates &rates, double share, const Array &prescribed);

  bool finish_stage(Part &part, const Step &step, std::size_t s, const Stage &stage,
                    const State &from, const State &to);

  void add(const Part &part, const Increment &increment, const Stage &stage, bool limits,
           const Diffused &state) const;

  const Kernel<dim> &kernel;
  Workspace<dim> &work;
  DiffusionSpace<dim> space;
  DiffusionLimiter<dim> limiter;
  std::list<Part> parts;
  std::optional<WallReaction<dim>> reaction; ///< For a fluid.
  std::vector<std::vector<int>> fractions;   ///< At the start of the step; see fractions.h.
  std::set<int> watched_faces;
};
} // namespace ActiveFlux::internal
