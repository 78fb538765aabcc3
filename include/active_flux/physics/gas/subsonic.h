#pragma once

#include <active_flux/base/geometry.h>
#include <active_flux/discretization/boundary.h>
#include <active_flux/physics/gas/fluid_model.h>
#include <active_flux/physics/gas/wave_curves.h>

#include <optional>

namespace ActiveFlux::internal
{
/// The state on a subsonic boundary holds a part of the `given` state, and is joined to the `inner`
/// one by a single shock or rarefaction that runs into the domain. All states are primitive, and
/// the `normal` points outward. `Side` is one of the classes in wave_curves.h.
template <int dim, class Side>
struct OpenEnd
{
  using Vector = Values<dim>;

  const FluidModel &fluid;
  const Components &inner, &given;
  Vector normal;
  Side inside = side_of(inner), outside = side_of(given);

  bool enters_supersonically() const { return outside.v < -outside.c; }

  Components outflow() const { return at_pressure(outside.pressure); }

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
};

/// For a gas, whose inlet holds the total pressure, the entropy and the direction of the flow.
template <int dim>
std::optional<Components> subsonic_gas_state(const FluidModel &fluid, BoundaryKind kind,
                                             const Components &inner, const Components &given,
                                             const Values<dim> &normal);
} // namespace ActiveFlux::internal
