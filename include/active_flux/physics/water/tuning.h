#pragma once

#include <active_flux/numerics/tuning.h>

/// The tuned constants of shallow water; see numerics/tuning.h.
namespace ActiveFlux::internal::tuning
{
/// A cell is shallow if its bed differs from the mean, at any point, by this fraction of the depth.
/// In deeper ones the water on a face is then within a half of that in the cell.
constexpr double shallow_relief = 0.5;

/// At a `subsonic-outflow` side, the bend of the bed in a cell counts this many times as relief.
/// Such a side reflects all waves, and over a bed that the mesh does not resolve, the scheme for
/// deep cells would let noise grow.
constexpr double bend_at_outlet = 10.;

/// A slope at the shore is at most this many times the lesser one beside it. With Koren's 2, a bank
/// would be level with the lake at its face, and rounding errors would wet it.
constexpr double shore_steepness = 1.9;

/// The velocity has no slope towards a step in the bed of this fraction of the depth. With 1/4,
/// noise grows in some lakes on rugged beds.
constexpr double smooth_step = 1. / 16.;

/// Water runs as a sheet where its surface has at least this fraction of the bed's slope. The rest
/// is room for the change of the depth from cell to cell. Below half of this, it is a lake.
constexpr double sheet_slope = 0.8;

/// For probes, a node counts more and more as a bank below this fraction of the deepest in its
/// cell.
constexpr double bank_depth = 0.25;

/// A point at a shore is at most this many times as deep as the deepest cell around it. That is the
/// depth at the foot of a plane bed which the water just covers.
constexpr double deepest_point = 2.;

/// Water is at rest at a point if its Froude number, and the relative change of its depth in a
/// stage, are below this.
constexpr double still_water = 1e-3;

/// Water is a film below this fraction of the largest depth. What is left on a slope never dries up
/// entirely, and would get faster for ever.
constexpr double film_fraction = 1e-3;

/// Water in a cell is a lake if its surface varies by less than this fraction of its depth.
constexpr double level_surface = 1e-6;

/// The limiters carry water with its discharge at rest, and with its velocity from this Froude
/// number on.
constexpr double slow_froude = 0.5;

/// Terrain from a file has few true digits, so the quadrature of a cell ends when its estimated
/// error is this fraction of the relief. The true error is about ten times smaller.
constexpr double survey_slack = 0.01;
} // namespace ActiveFlux::internal::tuning
