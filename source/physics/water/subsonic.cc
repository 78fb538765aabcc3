#include <active_flux/equations/exact/root.h>
#include <active_flux/physics/gas/subsonic.h>
#include <active_flux/physics/water/module.h>

namespace ActiveFlux::internal
{
namespace
{
/// The depth is not below the critical one.
template <int dim>
Components with_discharge(const OpenEnd<dim, IsentropicGas> &end)
{
  const FluidModel &fluid = end.fluid;
  const Components &given = end.given;
  const IsentropicGas &inside = end.inside, &outside = end.outside;
  const double discharge = outside.rho * outside.v;
  const auto pressure = [&](const double depth) { return fluid.K * depth * depth; };
  const auto gap = [&](const double depth) {
    return end.outward_speed(pressure(depth)) - quotient_or(discharge, depth, 0.);
  };
  double depth = std::cbrt(discharge * discharge / (2. * fluid.K));
  if (gap(depth) > 0.) {
    double above = 2. * std::max(depth, inside.rho);
    while (gap(above) > 0.)
      depth = std::exchange(above, 2. * above);
    depth = root_between(gap, depth, above);
  } else if (discharge >= 0.) {
    depth = 0.; // More is drawn off than can come.
  }
  if (discharge >= 0.)
    return end.at_pressure(pressure(depth));
  return end.state(given, depth, outside.rho / depth * end.velocity(given), 0.);
}
} // namespace

template <int dim>
std::optional<Components> subsonic_water_state(const FluidModel &fluid, const BoundaryKind kind,
                                               const Components &inner, const Components &given,
                                               const Values<dim> &normal)
{
  const OpenEnd<dim, IsentropicGas> end = {fluid, inner, given, normal};
  // A dry outlet has no level to hold.
  if (kind == BoundaryKind::subsonic_outflow)
    return given[0] > 0. ? std::optional(end.outflow()) : std::nullopt;

  // A supercritical stream enters as it is given, until the water inside is deeper than a hydraulic
  // jump would make it, and drowns the inlet.
  const Components held = with_discharge(end);
  if (kind == BoundaryKind::discharge || !end.enters_supersonically())
    return held;
  const double froude = end.outside.v / end.outside.c;
  const double behind_jump = 0.5 * given[0] * (std::sqrt(1. + 8. * froude * froude) - 1.);
  return held[0] > behind_jump ? std::optional(held) : std::nullopt;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::optional<Components> subsonic_water_state(const FluidModel &, BoundaryKind,        \
                                                          const Components &, const Components &,  \
                                                          const Values<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
