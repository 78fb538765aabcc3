#pragma once

#include <active_flux/diffusion/preconditioner.h>
#include <active_flux/linear_algebra/gmres.h>

namespace ActiveFlux::internal
{
/// Solves `y = known + length V(y)` for the viscous terms `V`, by Newton's method with GMRES. A
/// product with the Jacobian is a difference of `V`, so no equation needs to give one. All ranks
/// take part in each call.
template <int dim>
class ImplicitStage
{
public:
  explicit ImplicitStage(DiffusionSystem<dim> &system);

  /// Drops the preconditioner, so that a step depends only on the state that it starts from.
  void begin_step(double largest_rate, double speed);

  struct Problem
  {
    Diffused state; ///< `known` is its sum with the increment.
    Increment increment;
    double length;
    Array prescribed;

    /// The first guess takes these rates for `V(y)`. If they are empty, it takes the velocity and
    /// the other ratios to the density from the `earlier` state.
    Array likely_rates;
    Diffused earlier;
  };

  /// Sets `rates` to `V(y)`, and returns whether the iteration has converged. The caller adds these
  /// rates to the state, which keeps its totals however roughly `y` is known.
  bool solve(const Problem &problem, typename DiffusionSystem<dim>::Rates &rates);

private:
  /// Calls `f(entry of a vector, slot, component)`.
  template <class Function>
  void for_each_entry(const Function &f) const;

  void start(const Problem &problem);
  void choose_scales(double length);
  void evaluate_trial(const Problem &problem, typename DiffusionSystem<dim>::Rates &rates);
  void multiply(const Problem &problem, const double *x, double norm, double *image);
  void precondition(const double *x, double *image) const;

  DiffusionSystem<dim> &system;
  const DiffusionSpace<dim> &space;
  const int first; ///< The first component that diffuses.
  Gmres gmres;
  DiffusionPreconditioner<dim> preconditioner;
  double decay_rate = 0., wave_speed = 0.;

  Array trial;
  typename DiffusionSystem<dim>::Rates trial_rates;
  std::vector<double> densities; ///< Of the places; one if there is no fluid.

  /// For each component and place. The vectors of GMRES are relative to the scales.
  std::vector<double> known, y, rates_of_y, scales, inverse_scales;
};
} // namespace ActiveFlux::internal
