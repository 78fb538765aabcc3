#pragma once

#include <active_flux/numerics/tuning.h>

/// The tuned constants of shallow water; see numerics/tuning.h.
namespace ActiveFlux::internal::tuning
{
/// A cell is shallow if its bed differs from the mean, at any point, by this fraction of the depth.
/// In deeper ones the water on a face is then within a half of that in the cell.
constexpr double shallow_relief = 0.5;

/// A slope at the shore is at most this many times the lesser one beside it. With Koren's 2, a bank
/// would be level with the lake at its face, and rounding errors would wet it.
constexpr double shore_steepness = 1.9;

/// Water is a film below this fraction of the largest depth. What is left on a slope never dries up
/// entirely, and would get faster for ever.
constexpr double film_fraction = 1e-3;

/// Water in a cell is a lake if its surface varies by less than this fraction of its depth.
constexpr double level_surface = 1e-6;

/// The limiters carry water with its discharge at rest, and with its velocity from this Froude
/// number on.
constexpr double slow_froude = 0.5;

/// Terrain from a raster has a jump of the slope at each of its lines. Resolving a hundred of them
/// in a cell would take thirty times as long as this, for digits that the data do not have.
constexpr double terrain_effort = 0.03;
} // namespace ActiveFlux::internal::tuning
