#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <tuple>
#include <vector>

/// A state, cell by cell, in a form that does not depend on the ranks or on any numbering.
namespace ActiveFlux::internal
{
template <int dim>
struct Domain;

/// A cell, by the way to it from the coarse mesh.
struct CellKey
{
  std::uint32_t coarse_cell, level;
  std::uint64_t path; ///< Two bits for the number of each child, the last one lowest.

  CellKey ancestor(const std::uint32_t its_level) const
  {
    return {coarse_cell, its_level, path >> 2 * (level - its_level)};
  }

  bool operator<(const CellKey &other) const
  {
    return std::tie(coarse_cell, level, path) <
           std::tie(other.coarse_cell, other.level, other.path);
  }
};

/// A record is a row of doubles: two that hold the bytes of the key, the volume, and the components
/// at each node in the order of deal.II, with the average last.
struct CellRecord
{
  static constexpr int first_value = 3;

  static std::size_t width(const int dim, const int n_components)
  {
    return first_value + (dim == 1 ? 3 : 9) * n_components;
  }

  const double *row;

  CellKey key() const
  {
    CellKey result;
    std::memcpy(&result, row, sizeof(result));
    return result;
  }

  double volume() const { return row[2]; }
};

/// Calls its argument for each record of a whole mesh.
using RecordSource = std::function<void(const std::function<void(CellRecord)> &)>;

/// The records of the cells that this rank owns.
template <int dim>
std::vector<double> records_of(const Domain<dim> &domain);

/// Refines the mesh until it has the cells of the records.
template <int dim>
void refine_to(Domain<dim> &domain, const RecordSource &records);

/// Sets `target` to the state that the records have on the cells of the domain. These may be the
/// ancestors of the recorded cells. Returns whether the records cover all of this rank's.
template <int dim>
bool read_records(const Domain<dim> &domain, const RecordSource &records, double *target);
} // namespace ActiveFlux::internal
