#pragma once

#include <active_flux/operators/kernel.h>

namespace ActiveFlux::internal
{
/// For a law with one component whose flux need not be defined for all values, and whose largest
/// speed may lie between the values that the solution has. Its physics module implements this.
template <int dim>
class FluxDomain
{
public:
  virtual ~FluxDomain() = default;

  /// Why the flux cannot be used for these data, or nothing.
  virtual std::string fault_in(const Range &data) = 0;

  /// Fits the flux of a kernel to a state, which stays within the `bounds` if it has any. Returns
  /// the largest speed: of any value in the range of the state if `counts_between` is set.
  virtual double fit_kernel(Kernel<dim> &kernel, const Extremes &state, std::optional<Range> bounds,
                            bool counts_between, Speeds speeds) = 0;
};
} // namespace ActiveFlux::internal
