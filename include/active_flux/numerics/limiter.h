#pragma once

namespace ActiveFlux
{
/// How the reconstruction in a 1D cell is made monotone.
enum class Limiter
{
  automatic, ///< The power law for the published evolution operators in 1D, else none.
  none,
  power_law,
  symmetric_power_law
};
} // namespace ActiveFlux
