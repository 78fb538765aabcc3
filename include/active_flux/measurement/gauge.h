#pragma once

#include <active_flux/base/components.h>

#include <string>
#include <vector>

namespace ActiveFlux
{
/// A boundary or a section through which fluxes are measured.
template <int dim>
struct Gauge
{
  std::string name;

  /// The boundary, if there is no section. What leaves the domain through it is positive.
  unsigned int id = 0;

  /// In 1D one position, at which a flux along x is positive. In 2D the corners of a line; a flux
  /// is positive from the left to the right of someone who walks along it.
  std::vector<Position<dim>> section = {};
};
} // namespace ActiveFlux
