#pragma once

#include <cstddef>

/// What decides the memory that a snapshot needs while it is written.
namespace ActiveFlux::internal
{
/// meshio reads only one piece of a VTU file, so a mesh of up to so many cells is gathered into
/// one.
constexpr std::size_t most_cells_in_one_piece = 1 << 20;

/// A larger mesh is written in pieces of so many cells, which bounds the memory of a rank.
constexpr std::size_t cells_per_piece = 1 << 15;

/// Two subdivisions hold the reconstruction exactly, but in 3D they take 2 kB for each cell.
constexpr unsigned int subdivisions_for(const int dim, const std::size_t n_cells)
{
  const bool are_many = n_cells > 100000;
  return dim == 1 ? (are_many ? 2 : 8) : dim == 3 && are_many ? 1 : 2;
}
} // namespace ActiveFlux::internal
