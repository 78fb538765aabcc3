#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>

/// Whether the given fields of a law suit a mesh. All ranks take part in each call.
namespace ActiveFlux::internal
{
/// Throws an InputError if a field grows without bound anywhere in the mesh, at the time 0.
template <int dim>
void require_bounded_fields(const ConservationLaw<dim> &law, const Layout<dim> &layout);

/// Describes a jump of `f` across the sides in a `periodic` direction, such as "is 0 at x = 0, but
/// 1 at x = 1". The text is empty if `f` is periodic, or if its jump is negligible beside its
/// variation along that direction.
template <int dim>
std::string jump_at_periodic_sides(const std::function<double(const Position<dim> &)> &f,
                                   const Layout<dim> &layout,
                                   const std::array<bool, std::size_t{dim}> &periodic);
} // namespace ActiveFlux::internal
