#pragma once

#include <type_traits>

namespace ActiveFlux::internal
{
/// What subsonic boundaries, and the variants of a law, need to know of a built-in fluid. Its
/// primitive variables are a density, the velocity and, unless it is barotropic, the pressure.
struct FluidModel
{
  enum Kind
  {
    ideal_gas,
    isentropic_gas,
    water
  };

  Kind kind;
  double gamma;
  double K = 0.; ///< Of a barotropic fluid, whose pressure is `K` density^`gamma`.
};

template <class Law, class = void>
constexpr bool has_fluid_model = false;

template <class Law>
constexpr bool has_fluid_model<Law, std::void_t<decltype(std::declval<Law>().fluid_model())>> =
    true;
} // namespace ActiveFlux::internal
