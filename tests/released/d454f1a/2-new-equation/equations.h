// Example 2, the equations.
//
// An equation is a struct. Its functions are templates on the number type, since they are called
// with doubles, with SIMD packs of them, and with Sacado's numbers, which carry derivatives and so
// give the wave speeds. Hence two rules: choose between values with `select`, not with `if`, and
// give intermediate results the type `Number`, not `auto`.
#pragma once

#include <active_flux/equations/equation.h>

#include <deal.II/base/parameter_handler.h>

// A scalar law needs only its flux along each direction. This is the traffic model of Lighthill,
// Whitham and Richards: cars of density q drive at the speed v (1 - q).
struct Traffic
{
  double top_speed = 1.;

  template <class Number>
  Number flux(const Number &q, int /*direction*/) const
  {
    return top_speed * q * (1. - q);
  }

  // An equation that is registered, as in plugin.cc, can have parameters of its own.
  static void declare_parameters(dealii::ParameterHandler &prm)
  {
    prm.declare_entry("Top speed", "1", dealii::Patterns::Double(0.), "On an empty road.");
  }

  void parse_parameters(const dealii::ParameterHandler &prm)
  {
    top_speed = prm.get_double("Top speed");
  }
};

// An equation can have given fields. Here the road has a number of lanes, which varies along it.
// The parameter Equation/Fields gives its values, or in a program `Laws::with_fields`.
struct Road : ActiveFlux::Equation<1, 1>
{
  static constexpr int n_given_fields = 1;

  static ActiveFlux::Variables conserved_variables() { return {{"cars"}}; }
  static ActiveFlux::Variables given_fields() { return {{"lanes"}}; }

  template <class Number>
  Flux<Number> flux(const State<Number> &q, const ActiveFlux::Values<1, Number> &lanes) const
  {
    return {State<Number>{q[0] * (1. - q[0] / lanes[0])}};
  }
};

// A system also names its variables and says which states are admissible; the safeguard then keeps
// the solution among them. This is an isothermal gas with unit sound speed, in one dimension and
// with two components. A wall knows to reverse the momentum because it is declared a vector.
struct IsothermalGas : ActiveFlux::Equation<1, 2>
{
  static ActiveFlux::Variables conserved_variables()
  {
    return {{"density"}, {"momentum", ActiveFlux::Variable::vector}};
  }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    return {State<Number>{q[1], q[1] * q[1] / q[0] + q[0]}};
  }

  template <class Number>
  ActiveFlux::Mask<Number> is_admissible(const State<Number> &q) const
  {
    return q[0] > Number(0.);
  }
};
