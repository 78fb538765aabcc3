#pragma once

#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/layout.h>

namespace ActiveFlux::internal
{
/// A side of a cell of a layout, on a boundary that takes data.
struct OpenCellSide
{
  std::size_t cell;
  int side;
  unsigned int id;
};

/// Those of this rank, in the order of the cells.
template <int dim>
std::vector<OpenCellSide> open_faces(const Layout<dim> &layout, const Boundaries<dim> &boundaries);
} // namespace ActiveFlux::internal
