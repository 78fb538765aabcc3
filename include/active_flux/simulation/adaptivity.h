#pragma once

#include <active_flux/output/cell_columns.h>
#include <active_flux/output/run_state.h>
#include <active_flux/refinement/marks.h>
#include <active_flux/simulation/cell_limit.h>
#include <active_flux/simulation/domain.h>

namespace ActiveFlux::internal
{
/// Adapts the mesh of a run as its parameters say. All ranks take part in each call.
template <int dim>
class Adaptivity
{
public:
  /// All arguments must outlive it, and the domain must have its initial mesh.
  Adaptivity(const Parameters &parameters, const Setup<dim> &setup, Domain<dim> &domain,
             RunState &run_state);

  /// The number of steps between two adaptations.
  std::uint64_t interval(const Scheme &resolved) const;

  /// Refines the mesh for the initial data, and samples them anew.
  void fit_initial_mesh(const Scheme &choices);

  /// Fits the mesh to the state, and carries the state and the `maxima` over. If the mesh changes,
  /// `release` is called first, and the result is true.
  bool adapt(const Scheme &resolved, CellColumns &maxima, const std::function<void()> &release);

private:
  enum class Pass
  {
    initial,
    whole,
    ahead ///< Only refines, and only for what is coming or required.
  };

  /// How many of the shortest edges a wave may cross between two adaptations.
  double travel() const;

  /// Flags the cells of the Triangulation, or chooses the `next_levels`.
  Marks mark(Pass pass);

  /// These go over to that mesh, and carry the state and the maxima along.
  void adapt_cells(const Range &bounds, CellColumns &maxima);
  void adapt_levels(const Range &bounds, CellColumns &maxima);

  const Parameters &parameters;
  const Setup<dim> &setup;
  Domain<dim> &domain;
  RunState &run_state;
  const std::size_t n_initial_cells;
  CellLimit limit;
  const double n_fitting_cells; ///< In the memory.
  std::shared_ptr<const Levels<dim>> next_levels;
};
} // namespace ActiveFlux::internal
