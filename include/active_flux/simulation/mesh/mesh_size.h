#pragma once

#include <active_flux/input/parameters.h>

#include <cmath>
#include <numeric>

namespace ActiveFlux::internal
{
/// Throws an InputError if a mesh of `n_cells`, halved `refinements` times, would not fit into the
/// memory or deal.II's indices. A box that `is_masked` takes the general path.
void check_mesh_size(const Parameters &parameters, double n_cells, int refinements,
                     int n_components, bool is_masked = false);

/// About how many cells an adaptive mesh on either path can have, on all ranks together, before
/// it outgrows the memory or deal.II's indices. All ranks must call this.
double most_adaptive_cells(const Parameters &parameters, int n_components, bool is_general,
                           std::size_t n_initial_cells);

/// The number of cells of the box along each direction. Throws an InputError for a bad one.
template <int dim>
Position<dim> cells_of_box(const MeshParameters &parameters)
{
  const Position<dim> cells = per_direction<dim>(parameters.cells, "Mesh/Cells");
  for (const double along : cells)
    if (along < 1. || along != std::round(along))
      throw InputError(text("must be a positive whole number, but is ", along), "Mesh/Cells");
  return cells;
}

/// The same check for a box, which needs no mesh for it.
template <int dim>
void check_box_size(const Parameters &parameters, const int extra_refinements,
                    const int n_components)
{
  const Position<dim> cells = cells_of_box<dim>(parameters.mesh);
  check_mesh_size(parameters, std::accumulate(cells.begin(), cells.end(), 1., std::multiplies<>()),
                  parameters.mesh.global_refinements + extra_refinements, n_components);
}
} // namespace ActiveFlux::internal
