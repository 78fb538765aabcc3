#pragma once

#include <active_flux/simulation/mesh/mappings.h>

#include <deal.II/grid/tria.h>

namespace ActiveFlux::internal
{
/// The id of the boundary faces that a mask creates. It follows those of a box.
constexpr unsigned int mask_boundary_id = 6;

/// Replaces a uniformly refined mesh by a coarse one, with those of its cells whose centres it
/// `keeps`. They keep their boundary ids, and through the `mapping`, which may be null, their
/// curves. Cells that touch only at a corner are separated there. Throws an InputError if no mesh
/// is left.
template <int dim>
void apply_mask(dealii::Triangulation<dim> &mesh, SharedMapping<dim> &mapping,
                const std::function<bool(const Position<dim> &)> &keeps);
} // namespace ActiveFlux::internal
