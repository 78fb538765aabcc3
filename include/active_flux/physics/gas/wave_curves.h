#pragma once

#include <active_flux/base/components.h>

#include <cmath>

namespace ActiveFlux::internal
{
// A side describes the wave that runs to the left into a state whose second entry is a velocity,
// as a function of the pressure p behind it; the other wave is its mirror image.
//   slowdown(p)     the velocity lost across the wave
//   shock_speed(p)  if p exceeds the side's pressure
//   density(p)      behind the wave
//   speed(p)        of the characteristics behind a rarefaction
//   fan(xi)         the state inside a rarefaction

/// What the sides of the two Euler systems have in common.
struct Gas
{
  double gamma, rho, v, pressure;
  double c = rho > 0. ? std::sqrt(gamma *pressure / rho) : 0.;

  double sound_speed(const double p) const
  {
    return p > 0. ? c * std::pow(p / pressure, 0.5 * (gamma - 1.) / gamma) : 0.;
  }

  double expansion(const double p) const
  {
    return gamma > 1. ? 2. / (gamma - 1.) * (sound_speed(p) - c) : c * std::log(p / pressure);
  }

  double speed(const double p) const { return v - expansion(p) - sound_speed(p); }
  double isentropic_density(const double p) const
  {
    return p > 0. ? rho * std::pow(p / pressure, 1. / gamma) : 0.;
  }

  Components fan(const double xi) const
  {
    const double here = std::max(0., (2. * c + (gamma - 1.) * (v - xi)) / (gamma + 1.));
    const double ratio =
        gamma > 1. ? std::pow(here / c, 2. / (gamma - 1.)) : std::exp((v - xi) / c - 1.);
    return {rho * ratio, xi + here, pressure * std::pow(ratio, gamma)};
  }
};

struct IdealGas : Gas
{
  double mass_flux(const double p) const
  {
    return std::sqrt(0.5 * rho * ((gamma + 1.) * p + (gamma - 1.) * pressure));
  }

  double slowdown(const double p) const
  {
    return p > pressure ? (p - pressure) / mass_flux(p) : expansion(p);
  }

  double shock_speed(const double p) const { return v - mass_flux(p) / rho; }

  double density(const double p) const
  {
    const double mu = (gamma - 1.) / (gamma + 1.);
    return p > pressure ? rho * (p + mu * pressure) / (mu * p + pressure) : isentropic_density(p);
  }
};

struct IsentropicGas : Gas
{
  double density(const double p) const { return isentropic_density(p); }

  double slowdown(const double p) const
  {
    return p > pressure ? std::sqrt((p - pressure) * (1. / rho - 1. / density(p))) : expansion(p);
  }

  double shock_speed(const double p) const
  {
    const double squeeze = 1. - rho / density(p);
    return squeeze > 1e-8 ? v - slowdown(p) / squeeze : v - c;
  }
};

template <class Side>
double head_speed(const Side &side, const double p)
{
  return p > side.pressure ? side.shock_speed(p) : side.speed(side.pressure);
}

template <class Side>
Components state_in_wave(const Side &side, const double p, const double xi)
{
  if (xi <= head_speed(side, p))
    return {side.rho, side.v, side.pressure};
  if (p < side.pressure && xi < side.speed(p))
    return side.fan(xi);
  return {side.density(p), side.v - side.slowdown(p), p};
}
} // namespace ActiveFlux::internal
