#pragma once

#include <active_flux/numerics/tuning.h>

/// The tuned constants of scalar laws; see numerics/tuning.h.
namespace ActiveFlux::internal::tuning
{
/// A face is troubled if the jump of the normal derivative exceeds this fraction of the variation
/// nearby. A scalar has its bounds to rely on, and beyond 1D would lose its smooth extrema with
/// less.
template <int dim>
constexpr double scalar_slope_jump = dim == 1 ? 0.1 : 0.5;

/// A divergence of the velocity at a point that is this many times that of all cells around it is a
/// truncation error.
constexpr double point_divergence = 100.;

/// At how many values the speed of a scalar law is compared to find an inflection of its flux.
constexpr int inflection_samples = 8;

/// At how many values in its range the largest speed of a scalar law is sought.
constexpr int speed_samples = 64;

/// A scalar flux that is this many times steeper at an end of its range than anywhere else is
/// replaced there by a chord. The chord's fraction of the range is this one of a cell's of the
/// domain.
constexpr double steep_end_factor = 2.;
constexpr double chord_fraction = 0.1;
} // namespace ActiveFlux::internal::tuning
