#pragma once

#include <active_flux/base/communicator.h>

namespace ActiveFlux::internal
{
/// One rank's part of a table whose rows start with a position.
struct TableRows
{
  std::size_t size() const { return numbers.size() / width; }
  const double *operator[](const std::size_t r) const { return &numbers[r * width]; }

  std::size_t width;
  std::vector<double> numbers = {};
};

/// Sorts the rows of all ranks by x, y and z, and gives each rank about an equal range of them, the
/// lowest rank the first. Values of x that differ by rounding errors alone are made equal. Of the
/// rows at one position the least is kept. All ranks must call this.
void sort_by_position(const Communicator &ranks, int dim, TableRows &rows);
} // namespace ActiveFlux::internal
