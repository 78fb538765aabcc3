#pragma once

#include <active_flux/base/components.h>

#include <optional>

namespace ActiveFlux::internal
{
template <int dim>
struct Singularity
{
  int component;
  Position<dim> position;
};

/// Looks for a point of the unit interval, square or cube at which `f` grows without bound, like a
/// logarithm or faster. A jump or a peak of finite height is none, unless the peak is narrower than
/// about 1e-8. Positions that differ by less than `rounding` are taken to be the same.
///
/// A smooth function takes about 3^dim values. A singularity that is weak beside the other features
/// of `f` can be missed.
template <int dim>
std::optional<Singularity<dim>> find_singularity(const Field<dim> &f, double rounding);
} // namespace ActiveFlux::internal
