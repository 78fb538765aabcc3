#pragma once

#include <active_flux/refinement/adaptivity.h>
#include <active_flux/refinement/criteria/demands.h>

namespace ActiveFlux::internal
{
template <int dim>
class SolverCore;

/// Adapts the mesh of a solver as an Adaptivity says. All ranks take part in each call.
template <int dim>
class Adaptation
{
public:
  /// Is told of the flags before they are carried out, and may throw.
  using Listener = std::function<void(double time, const Marks &)>;

  /// The levels count from the coarsest cells that the core has now. It must outlive this. Throws
  /// an InputError for bad rules.
  Adaptation(Adaptivity<dim> rules, SolverCore<dim> &core, Listener listener);

  /// Whether the mesh is to adapt before the next step. That goes by the count of steps, so that a
  /// resumed run adapts at the same times.
  bool is_due() const;

  /// Refines the mesh for initial `data`. `sample` sets the state to them on the present mesh.
  void fit(const Field<dim> &data, const std::vector<double> &state,
           const std::function<void()> &sample);

  /// Fits the mesh to the state, and carries that over.
  void adapt(std::vector<double> &state, double time, double end_time);

  const Adaptivity<dim> rules;
  const int coarsest_level;

private:
  enum class Pass
  {
    initial,
    whole,
    ahead ///< Only refines, and only for what is coming or required.
  };

  /// The number of steps between two adaptations.
  std::uint64_t interval() const;

  /// Flags the cells of the Triangulation. Only the initial pass has `data`.
  Marks mark(Pass pass, const double *state, double time, double end_time,
             const Field<dim> &data = {});

  SolverCore<dim> &core;
  const Listener listener;
  const AllowedLevels<dim> allowed_levels;
  const std::size_t n_initial_cells;
};
} // namespace ActiveFlux::internal
