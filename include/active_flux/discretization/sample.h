#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux
{
/// Sets the locally owned entries `state` to the point values and cell averages of `field`.
///
/// Unlike an interpolation, this copes with jumps: a cell that one cuts gets an accurate average
/// from adaptive quadrature, and a point on one gets the mean of the values around it. In the
/// `periodic` directions the two ends of the mesh are the same point. `field` may be called from
/// several threads, a bounded number of times for each cell, and all ranks must call this.
///
/// Returns the range of the values of the first component that were met.
template <int dim>
Range sample(const Layout<dim> &layout, const Field<dim> &field, double *state,
             const std::array<bool, std::size_t{dim}> &periodic = {});

namespace internal
{
struct Sampling
{
  /// The component with the bed, if the first is the depth of water on it. The average of a cell,
  /// or the mean around a point, then gets no more water than fills it to the highest surface met
  /// there. That keeps a lake level at its shore.
  std::optional<int> bed = {};

  /// Which cells are sampled; all if this is empty.
  std::vector<bool> cells = {};
};

/// The same with these choices. The averages are physical ones.
template <int dim>
Range sample_physical(const Layout<dim> &layout, const Field<dim> &field, double *state,
                      const std::array<bool, std::size_t{dim}> &periodic, const Sampling &sampling);

/// Those for the initial state of a law.
template <int dim>
Sampling sampling_for(const ConservationLaw<dim> &law)
{
  return {law.abilities().has_shores ? std::optional(n_unknowns(law)) : std::nullopt};
}
} // namespace internal
} // namespace ActiveFlux
