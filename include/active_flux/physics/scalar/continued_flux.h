#pragma once

#include <active_flux/physics/scalar/scalar_law.h>

namespace ActiveFlux::internal
{
/// Parabolas that continue a scalar flux beyond the ends of an interval. At first it has none.
struct FluxContinuation
{
  using PerDirection = std::array<double, 3>;

  struct End
  {
    double q;
    PerDirection speed = {};
  };

  End lower = {-infinity}, upper = {infinity};
  PerDirection curvature = {};
};

/// A scalar flux that is evaluated only within an interval. Reconstructions and stages overshoot
/// the range of the data, where a flux such as \f$q^{5/3}\f$ may have no value.
template <class Function>
struct ContinuedFlux
{
  Function function;
  FluxContinuation continuation = {};

  template <class Number>
  Number flux(const Number &q, const int d) const
  {
    const Number inside = nearest(q);
    const Number excess = q - inside;
    return Number(function.flux(inside, d)) + excess * speed_beyond(q, 0.5 * excess, d);
  }

  template <class Number>
  Number speed(const Number &q, const int d) const
  {
    const Number inside = nearest(q);
    return select(q > Number(continuation.lower.q) && q < Number(continuation.upper.q),
                  Number(function.speed(inside, d)), speed_beyond(q, q - inside, d));
  }

  template <class Number, class Vector, class F = Function>
  auto source(const Number &q, const Vector &x, const double t) const
      -> decltype(std::declval<const F &>().source(q, x, t))
  {
    return function.source(q, x, t);
  }

private:
  template <class Number>
  Number nearest(const Number &q) const
  {
    return min(max(q, Number(continuation.lower.q)), Number(continuation.upper.q));
  }

  /// At the distance `excess` from the end that `q` has reached.
  template <class Number>
  Number speed_beyond(const Number &q, const Number &excess, const int d) const
  {
    const auto &[lower, upper, curvature] = continuation;
    return select(q <= Number(lower.q), Number(lower.speed[d]), Number(upper.speed[d])) +
           curvature[d] * excess;
  }
};

template <int dim, class Function>
ScalarLaw<dim, ContinuedFlux<Function>> continued_law(Function function)
{
  return ScalarLaw<dim, ContinuedFlux<Function>>({std::move(function)});
}

/// The built-in fluxes are polynomials, and need no continuation.
template <class Law>
void continue_flux(Law &, const FluxContinuation &)
{}

template <int dim, class Function>
void continue_flux(ScalarLaw<dim, ContinuedFlux<Function>> &law,
                   const FluxContinuation &continuation)
{
  law.function.continuation = continuation;
}
} // namespace ActiveFlux::internal
