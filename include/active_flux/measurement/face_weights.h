#pragma once

#include <active_flux/grids/storage.h>
#include <active_flux/measurement/gauge.h>

namespace ActiveFlux::internal
{
struct FaceWeight
{
  int slot;
  double weight;
};

/// The flux through a gauge is the sum, over all ranks, of the fluxes of these faces times their
/// weights. Throws an InputError if a section has too few or too many corners.
///
/// Within a cell, the flux is interpolated linearly between opposite faces, as by the lowest
/// Raviart-Thomas element. A section from wall to wall therefore measures exactly what the finite
/// volume update moves from one side to the other.
template <int dim>
std::vector<FaceWeight> face_weights(const Gauge<dim> &gauge, const GridStorage<dim> &grid);
} // namespace ActiveFlux::internal
