#pragma once

#include <active_flux/physics/gas/euler.h>
#include <active_flux/physics/gas/isentropic_euler.h>
#include <active_flux/physics/gravity/tuning.h>

namespace ActiveFlux::internal
{
/// How the pressure of a gas responds to its conserved state `q`. For a gas of the user's own, the
/// derivatives are difference quotients of its `static_pressure`. They only shape the damping and
/// the limiter, so their errors enter neither the balance nor the order.
template <class Gas>
struct GasResponse
{
  /// The pressure of a state at rest. It is zero for the state zero, which stands for "none".
  template <class State>
  static auto pressure_at_rest(const Gas &gas, const State &q)
  {
    using Number = typename State::value_type;
    return select(q[0] > Number(0.), Number(gas.static_pressure(q)), Number(0.));
  }

  /// The rise of the pressure per relative rise of all components. It is the pressure itself for an
  /// ideal gas.
  template <class State>
  static auto stiffness(const Gas &gas, const State &q)
  {
    using Number = typename State::value_type;
    return (1. / tuning::response_step) *
           (gas.static_pressure(Number(1. + tuning::response_step) * q) - gas.static_pressure(q));
  }

  /// For a barotropic gas.
  template <class State>
  static auto squared_sound_speed(const Gas &gas, const State &q)
  {
    return stiffness(gas, q) / q[0];
  }

  /// The rise of the energy per rise of the pressure, at the same density and momentum.
  template <int energy, class State>
  static auto energy_per_pressure(const Gas &gas, const State &q)
  {
    using Number = typename State::value_type;
    const Number rise = tuning::response_step * abs(q[energy]);
    return quotient_or(
        rise, Number(gas.static_pressure(q + rise * State::unit(energy)) - gas.static_pressure(q)),
        Number(0.));
  }
};

template <int dim>
struct GasResponse<Euler<dim>>
{
  template <class State>
  static auto pressure_at_rest(const Euler<dim> &gas, const State &q)
  {
    return (gas.gamma - 1.) * q[dim + 1];
  }

  template <class State>
  static auto stiffness(const Euler<dim> &gas, const State &q)
  {
    return gas.static_pressure(q);
  }

  template <int energy, class State>
  static double energy_per_pressure(const Euler<dim> &gas, const State & /*q*/)
  {
    return gas.heat_capacity;
  }
};

template <int dim>
struct GasResponse<IsentropicEuler<dim>>
{
  template <class State>
  static auto pressure_at_rest(const IsentropicEuler<dim> &gas, const State &q)
  {
    return gas.static_pressure(q);
  }

  /// The limiter carries this gas as at a constant temperature.
  template <class State>
  static auto stiffness(const IsentropicEuler<dim> &gas, const State &q)
  {
    return gas.static_pressure(q);
  }

  template <class State>
  static auto squared_sound_speed(const IsentropicEuler<dim> &gas, const State &q)
  {
    return gas.fluid.gamma * gas.fluid.temperature(q[0]);
  }
};
} // namespace ActiveFlux::internal
