#pragma once

#include <active_flux/numerics/tuning.h>

/// The tuned constants of gases; see numerics/tuning.h.
namespace ActiveFlux::internal::tuning
{
/// A vacuum is this fraction of the given state: too little to show in any flux beside it.
constexpr double vacuum_fraction = 1e-30;

/// A gas has left a boundary if that has less than this fraction of the density beside it.
constexpr double void_fraction = 1e-6;
} // namespace ActiveFlux::internal::tuning
