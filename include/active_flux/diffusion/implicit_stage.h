#pragma once

#include <active_flux/diffusion/preconditioner.h>
#include <active_flux/linear_algebra/krylov.h>

namespace ActiveFlux::internal
{
/// Solves `y = known + length V(y)` for the viscous terms `V`, by Newton's method. A product with
/// the Jacobian is a difference of `V`, so no equation needs to give one. All ranks take part in
/// each call.
template <int dim>
class ImplicitStage
{
public:
  using Rates = typename DiffusionSystem<dim>::Rates;

  explicit ImplicitStage(DiffusionSystem<dim> &system);

  /// Forgets all earlier steps, so that a resumed run has the same bits. Modes decay at up to the
  /// `largest_rate`, and waves have up to that `speed`.
  void begin_step(const Diffused &start, double largest_rate, double speed);

  struct Problem
  {
    Diffused state; ///< `known` is its sum with the increment.
    Increment increment;
    double length;
    Array prescribed;
    double time;    ///< As a fraction of the step.
    bool is_smooth; ///< Whether the first guess may extrapolate from earlier stages.
  };

  /// Sets the `rates` that lead from `known` to `y`, and returns whether it has converged.
  bool solve(const Problem &problem, Rates &rates);

private:
  /// For each component that diffuses, and each place of the layout.
  using Entries = std::vector<double>;

  /// Calls `f(entry, place, the number of an array there)` for all entries.
  template <class Function>
  void for_each_entry(const Array &array, Function f) const;

  void read_densities(const Diffused &state);
  void remember(double time);
  void guess(const Problem &problem);
  void choose_scales(double length);

  /// Makes it the right side of the solver. Returns its norm, and that of `y - known`.
  std::pair<double, double> find_residual(double length);

  void evaluate_trial(const Problem &problem, Rates &rates);
  void multiply(const Problem &problem, const double *x, double *image);
  void precondition(const double *x, double *image) const;
  void settle_rates(double length, const Array &rates) const;

  /// Places that follow each other, and so do their slots.
  struct Run
  {
    std::size_t place, length;
    int slot;
  };

  DiffusionSystem<dim> &system;
  const DiffusionSpace<dim> &space;
  const int first; ///< The first component that diffuses.
  std::vector<Run> runs;
  KrylovSolver solver;
  DiffusionPreconditioner<dim> preconditioner;
  double decay_rate = 0., wave_speed = 0.;

  Array trial;
  Rates trial_rates;
  std::vector<double> densities,
      volumes; ///< Of the places, and their inverses; one without a fluid.
  Entries known, y, rates_of_y;
  Entries scales, inverse_scales; ///< The vectors of the solver are relative to the first.

  /// The start and the stages of this step: their times, and their values per density.
  std::vector<double> times;
  std::vector<Entries> earlier;
};
} // namespace ActiveFlux::internal
