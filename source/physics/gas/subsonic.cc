#include <active_flux/equations/exact/root.h>
#include <active_flux/physics/gas/subsonic.h>

namespace ActiveFlux::internal
{
namespace
{
/// A gas at rest enters along the normal.
template <int dim, class Side>
Components from_reservoir(const OpenEnd<dim, Side> &end)
{
  const FluidModel &fluid = end.fluid;
  const Components &given = end.given;
  const Side &inside = end.inside, &outside = end.outside;
  const double given_speed = norm(end.velocity(given));
  const Values<dim> direction = given_speed > 0. ? unit(end.velocity(given)) : -end.normal;
  const double cosine = -dot(direction, end.normal);
  if (cosine <= 0. || outside.rho == 0.)
    return end.outflow();

  // Bernoulli's equation: c^2 + k speed^2 is constant.
  const double k = 0.5 * (fluid.gamma - 1.);
  const double at_rest = outside.c * outside.c + k * given_speed * given_speed;
  const auto pressure = [&](const double speed) {
    if (k == 0.) // An isothermal gas keeps speed^2 / 2 + c^2 ln(pressure) instead.
      return outside.pressure *
             std::exp(0.5 * (given_speed * given_speed - speed * speed) / at_rest);
    const double cooling = std::max(at_rest - k * speed * speed, 0.) / (outside.c * outside.c);
    return outside.pressure * std::pow(cooling, fluid.gamma / (fluid.gamma - 1.));
  };
  const auto gap = [&](const double speed) {
    return end.outward_speed(pressure(speed)) + cosine * speed;
  };
  double speed = std::sqrt(at_rest / (cosine * cosine + k)); // The flow chokes at this.
  if (inside.rho > 0.) {
    if (gap(0.) >= 0.)
      return end.at_pressure(pressure(0.));
    speed = root_between(gap, 0., speed);
  }
  const double p = pressure(speed);
  return end.state(given, outside.isentropic_density(p), speed * direction, p);
}
} // namespace

template <int dim>
std::optional<Components> subsonic_gas_state(const FluidModel &fluid, const BoundaryKind kind,
                                             const Components &inner, const Components &given,
                                             const Values<dim> &normal)
{
  const auto solve = [kind](const auto &end) -> std::optional<Components> {
    if (kind == BoundaryKind::subsonic_outflow)
      return end.outflow();
    return end.enters_supersonically() ? std::nullopt : std::optional(from_reservoir(end));
  };
  return fluid.kind == FluidModel::ideal_gas
             ? solve(OpenEnd<dim, IdealGas>{fluid, inner, given, normal})
             : solve(OpenEnd<dim, IsentropicGas>{fluid, inner, given, normal});
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::optional<Components> subsonic_gas_state(const FluidModel &, BoundaryKind,          \
                                                        const Components &, const Components &,    \
                                                        const Values<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
