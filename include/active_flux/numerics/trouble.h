#pragma once

#include <active_flux/base/number.h>

namespace ActiveFlux::internal
{
/// What the sensor finds at a face: which waves need limiting.
namespace Trouble
{
constexpr double none = 0.;
constexpr double shear = 1.;
constexpr double all_waves = 2.;
} // namespace Trouble

/// One number tells the limiters about a cell, and its maximum about several cells. Where all waves
/// need limiting, it is the strongest compression at the faces, which is not negative. Elsewhere it
/// has one of these two values.
namespace Compression
{
constexpr double untroubled = -2.;
constexpr double shear_only = -1.;
} // namespace Compression

template <class Number>
Mask<Number> limits_all_waves(const Number &compression)
{
  return compression >= Number(0.);
}

template <class Number>
Mask<Number> limits_any_wave(const Number &compression)
{
  return compression > Number(Compression::untroubled);
}
} // namespace ActiveFlux::internal
