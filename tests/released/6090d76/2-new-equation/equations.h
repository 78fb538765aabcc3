// Example 2, the equations.
//
// An equation is a struct. Its functions are templates on the number type, since they are called
// with doubles, with SIMD packs of them, and with Sacado's numbers, which carry derivatives and so
// give the wave speeds. Hence two rules: choose between values with `select`, not with `if`, and
// give intermediate results the type `Number`, not `auto`.
#pragma once

#include <active_flux/equations/equation.h>

// A scalar law needs only its flux along each direction. This is the traffic model of Lighthill,
// Whitham and Richards: cars of density q drive at the speed 1 - q.
struct Traffic
{
  template <class Number>
  Number flux(const Number &q, int /*direction*/) const
  {
    return q * (1. - q);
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
