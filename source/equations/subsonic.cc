#include <active_flux/base/geometry.h>
#include <active_flux/equations/exact/root.h>
#include <active_flux/equations/exact/wave_curves.h>
#include <active_flux/equations/subsonic.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim, class Side>
class OpenEnd
{
  using Vector = Values<dim>;

public:
  OpenEnd(const FluidModel &fluid, const Components &inner, const Components &given,
          const Vector &normal)
      : fluid(fluid), inner(inner), given(given), normal(normal), inside(side_of(inner)),
        outside(side_of(given))
  {}

  Components outflow() const { return at_pressure(outside.pressure); }

  std::optional<Components> inflow() const
  {
    if (outside.v < -outside.c)
      return std::nullopt;
    return fluid.kind == FluidModel::water ? with_discharge() : from_reservoir();
  }

private:
  static Vector velocity(const Components &w)
  {
    return Vector::from([&](const int d) { return w[1 + d]; });
  }

  Side side_of(const Components &w) const
  {
    const double pressure =
        fluid.kind == FluidModel::ideal_gas ? w[1 + dim] : fluid.K * std::pow(w[0], fluid.gamma);
    return {{fluid.gamma, w[0], dot(velocity(w), normal), pressure}};
  }

  /// Any further variables are those of the `upwind` state.
  Components state(Components upwind, const double density, const Vector &v, const double p) const
  {
    upwind[0] = density;
    std::copy_n(v.entries, dim, &upwind[1]);
    if (fluid.kind == FluidModel::ideal_gas)
      upwind[1 + dim] = p;
    return upwind;
  }

  /// The normal velocity behind the wave, if the pressure there is `p`.
  double outward_speed(const double p) const
  {
    return inside.rho > 0. ? inside.v - inside.slowdown(p) : -infinity;
  }

  /// What flows back in has the given entropy, unless that side is dry, and is not supersonic.
  Components at_pressure(const double p) const
  {
    if (inside.rho > 0.)
      if (const Components line = state_in_wave(inside, p, 0.); line[1] >= 0.)
        return state(inner, line[0], without(velocity(inner), normal) + line[1] * normal, line[2]);
    const Side &source = outside.rho > 0. ? outside : inside;
    const double speed = std::max(outward_speed(p), -source.sound_speed(p));
    return state(given, source.isentropic_density(p),
                 without(velocity(given), normal) + speed * normal, p);
  }

  /// A gas at rest enters along the normal.
  Components from_reservoir() const
  {
    const double given_speed = norm(velocity(given));
    const Vector direction = given_speed > 0. ? unit(velocity(given)) : -normal;
    const double cosine = -dot(direction, normal);
    if (cosine <= 0. || outside.rho == 0.)
      return outflow();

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
      return outward_speed(pressure(speed)) + cosine * speed;
    };
    double speed = std::sqrt(at_rest / (cosine * cosine + k)); // The flow chokes at this.
    if (inside.rho > 0.) {
      if (gap(0.) >= 0.)
        return at_pressure(pressure(0.));
      speed = root_between(gap, 0., speed);
    }
    const double p = pressure(speed);
    return state(given, outside.isentropic_density(p), speed * direction, p);
  }

  /// The depth is not below the critical one.
  Components with_discharge() const
  {
    const double discharge = outside.rho * outside.v;
    const auto pressure = [&](const double depth) { return fluid.K * depth * depth; };
    const auto gap = [&](const double depth) {
      return outward_speed(pressure(depth)) - quotient_or(discharge, depth, 0.);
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
      return at_pressure(pressure(depth));
    return state(given, depth, outside.rho / depth * velocity(given), 0.);
  }

  const FluidModel &fluid;
  const Components &inner, &given;
  Vector normal;
  Side inside, outside;
};
} // namespace

template <int dim>
Components subsonic_outflow_state(const FluidModel &fluid, const Components &inner,
                                  const Components &given, const Values<dim> &normal)
{
  return fluid.kind == FluidModel::ideal_gas
             ? OpenEnd<dim, IdealGas>(fluid, inner, given, normal).outflow()
             : OpenEnd<dim, IsentropicGas>(fluid, inner, given, normal).outflow();
}

template <int dim>
std::optional<Components> subsonic_inflow_state(const FluidModel &fluid, const Components &inner,
                                                const Components &given, const Values<dim> &normal)
{
  return fluid.kind == FluidModel::ideal_gas
             ? OpenEnd<dim, IdealGas>(fluid, inner, given, normal).inflow()
             : OpenEnd<dim, IsentropicGas>(fluid, inner, given, normal).inflow();
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Components subsonic_outflow_state(const FluidModel &, const Components &,               \
                                             const Components &, const Values<dim> &);             \
  template std::optional<Components> subsonic_inflow_state(                                        \
      const FluidModel &, const Components &, const Components &, const Values<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
