#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/equations/model.h>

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
/// For each direction, a distance that is negligible for the mesh, yet larger than the rounding
/// error of a position.
template <int dim>
Position<dim> tiny_distances(const Topology<dim> &topology);

/// Such a distance as a fraction of a cell.
template <int dim>
double tiny_fraction(const Topology<dim> &topology);

struct Sampling
{
  /// Makes the rule that settles each mean; without one, the means stay as they are.
  std::function<std::unique_ptr<MeanRule>()> make_rule = {};

  /// Which places of the layout are sampled; all if this is empty.
  std::vector<bool> places = {};
};

/// The same with these choices. The averages are physical ones.
template <int dim>
Range sample_physical(const Layout<dim> &layout, const Field<dim> &field, double *state,
                      const std::array<bool, std::size_t{dim}> &periodic, const Sampling &sampling);

/// Those for the initial state of a law.
template <int dim>
Sampling sampling_for(const ConservationLaw<dim> &law)
{
  if (!law.model().mean_rule)
    return {};
  return {[&law] { return law.model().mean_rule(law); }};
}
} // namespace internal
} // namespace ActiveFlux
