#pragma once

#include <active_flux/equations/derived.h>
#include <active_flux/physics/scalar/continued_flux.h>

namespace ActiveFlux::internal
{
/// A scalar flux with its derivative.
template <class Function>
struct WithSpeed : Function
{
  template <class Number>
  [[gnu::noinline, gnu::flatten, gnu::pure]] Number speed(const Number &q,
                                                          const int direction) const
  {
    using Dual = Sacado::Fad::SFad<double, 1>;
    return lane_by_lane<1>(Values<1, Number>{q}, [&](const Values<1> &x) {
      return Values<1>{Dual(this->flux(Dual(1, 0, x[0]), direction)).dx(0)};
    })[0];
  }
};

template <class Function, class = void>
constexpr bool has_speed = false;

template <class Function>
constexpr bool has_speed<Function, std::void_t<decltype(std::declval<Function>().speed(0., 0))>> =
    true;

/// A scalar law, with its speed and a continuation of its flux.
template <int dim, class Function>
auto completed(const ScalarLaw<dim, Function> &law)
{
  if constexpr (has_speed<Function>)
    return continued_law<dim>(law.function);
  else
    return continued_law<dim>(WithSpeed<Function>{law.function});
}
} // namespace ActiveFlux::internal
