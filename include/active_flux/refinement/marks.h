#pragma once

#include <active_flux/refinement/criteria/allowed_levels.h>
#include <active_flux/refinement/criteria/indicator.h>
#include <active_flux/refinement/refinement.h>

namespace ActiveFlux::internal
{
/// What decides the levels of the cells of a layout, besides the Refinement.
template <int dim>
struct Demands
{
  const Indicator<dim> &indicator;

  /// The roughness that each cell is about to get, or nothing.
  std::vector<double> coming = {};

  /// For a cell and its level above the coarsest; may be empty. It may throw on a single rank.
  std::function<LevelRange(std::size_t, int)> allowed = {};

  /// If not, the state does not count, and no cell is coarsened.
  bool follows_state = true;
};

/// What marking has come to, on all ranks.
struct Marks
{
  bool exist = false;
  bool is_limited = false; ///< Whether the limit on the cells has held anything back.
  bool wants_more = false; ///< Whether what is coming or required needs more than one new level.
  double n_cells = 0.;     ///< After the refinement, without its balance and without coarsening.
};

/// `mark_cells` with further demands.
template <int dim>
Marks set_flags(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
                const ConservationLaw<dim> &law, const double *state, const Refinement &refinement,
                const Demands<dim> &demands);

template <int dim>
void set_periodic(Refinement &refinement, const std::array<bool, std::size_t{dim}> &directions)
{
  refinement.periodic = {directions[0], dim > 1 && directions[1 % dim]};
  refinement.periodic_in_z = dim > 2 && directions.back();
}

/// The shortest edge that a mesh would have on the finest level. All ranks must call this.
template <int dim>
double finest_edge(const dealii::Triangulation<dim> &mesh, const Layout<dim> &layout,
                   const Refinement &refinement);
} // namespace ActiveFlux::internal
