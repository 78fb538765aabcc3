#pragma once

#include <active_flux/numerics/tuning.h>

/// The tuned constants of gravity; see numerics/tuning.h.
namespace ActiveFlux::internal::tuning
{
/// Every wave is damped with at least this fraction of (rise of the potential within a cell) /
/// (speed of sound). The spectrum of a step on coarse, distorted meshes shows no more gain beyond
/// it.
constexpr double slope_damping = 0.3;

/// The limiters carry a gas over at most this many scale heights, which doubles or halves it.
constexpr double most_scale_heights = 2. / 3.;

/// A stage of the potential takes at most this fraction of a cell's heat before its motion pays
/// too.
constexpr double most_cooling = 0.1;

/// That slows a gas which starts to fall by up to g Δt. So it is allowed only in steps below this
/// fraction of √(h / g), and a longer one fails and is halved.
constexpr double longest_cold_fall = 0.1;

/// The relative step of the difference quotients in gas_response.h. Their rounding errors are noise
/// that the scheme sees, and their truncation errors are harmless, so it is a long one.
constexpr double response_step = 1e-3;

/// An equilibrium is refused if its pressure gradient misses its weight by more than the first
/// fraction, in more than the second fraction of the cells. The rest may lie on jumps.
constexpr double hydrostatic_tolerance = 0.01;
constexpr double unbalanced_cells = 0.1;
} // namespace ActiveFlux::internal::tuning
