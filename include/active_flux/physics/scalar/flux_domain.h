#pragma once

#include <active_flux/physics/scalar/continued_flux.h>
#include <active_flux/time/flux_domain.h>

namespace ActiveFlux::internal
{
/// Decides where the flux of a scalar law is evaluated, and how it continues beyond; see
/// doc/expressions.md. It needs no communication, since all ranks give it the same ranges.
template <int dim>
class ScalarFluxDomain : public FluxDomain<dim>
{
public:
  /// `law` must outlive it.
  ScalarFluxDomain(const ConservationLaw<dim> &law, const Topology<dim> &topology);

  std::string fault_in(const Range &data) override;
  double fit_kernel(Kernel<dim> &kernel, const Extremes &state, std::optional<Range> bounds,
                    bool counts_between, Speeds speeds) override;

private:
  using PerDirection = FluxContinuation::PerDirection;

  /// For a solution that stays within `bounds`.
  FluxContinuation beyond(const Range &bounds);

  /// For one that may go anywhere, and now has the range `state`: the flux is continued only where
  /// it has no value.
  FluxContinuation where_undefined(const Range &state);

  PerDirection flux(double q) const;
  PerDirection speed(double q) const;
  bool is_defined(double q) const;

  /// A value in the range at which the flux is defined, or else a RunError.
  double defined_value_in(const Range &range) const;

  /// The last value on the way from `inside` to `target` at which the flux is defined.
  double last_defined(double inside, double target) const;

  /// The same without a target: infinite, or where the flux ends in the direction of `step`.
  double edge_of_definition(double inside, double step) const;

  struct Fit
  {
    FluxContinuation::End end;
    bool is_chord = false;
  };

  /// The continuation at the `edge` of values that reach from there to `far`.
  Fit fit(double edge, double far) const;

  const ConservationLaw<dim> &law;
  double chord_fraction; ///< Of the range, over which a chord replaces an infinitely steep end.

  // What has been found out already.
  Range checked, defined, last_bounds;
  FluxContinuation beyond_last_bounds;
};
} // namespace ActiveFlux::internal
