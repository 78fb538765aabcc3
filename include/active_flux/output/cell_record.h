#pragma once

#include <active_flux/numerics/parabola.h>

#include <cstdint>
#include <cstring>
#include <functional>
#include <tuple>
#include <vector>

/// A state, cell by cell, in a form that does not depend on the ranks or on any numbering.
namespace ActiveFlux::internal
{
/// A cell, by the way to it from the coarse mesh.
struct CellKey
{
  std::uint32_t coarse_cell, level;
  std::uint64_t path; ///< The number of each child, the last one lowest.

  template <int dim>
  static constexpr int bits_per_level = std::max(2, dim);

  template <int dim>
  CellKey ancestor(const std::uint32_t its_level) const
  {
    return {coarse_cell, its_level, path >> bits_per_level<dim> * (level - its_level)};
  }

  bool operator<(const CellKey &other) const
  {
    return std::tie(coarse_cell, level, path) <
           std::tie(other.coarse_cell, other.level, other.path);
  }
};

/// A record is a row of doubles: two that hold the bytes of the key, the volume, and the components
/// at each of the `nodes_in_order`, with the average last.
struct CellRecord
{
  static constexpr int first_value = 3;

  template <int dim>
  static std::size_t width(const int n_components)
  {
    return first_value + n_nodes<dim> * n_components;
  }

  static void set_key(double *row, const CellKey &key) { std::memcpy(row, &key, sizeof(key)); }

  const double *row;

  CellKey key() const
  {
    CellKey result;
    std::memcpy(&result, row, sizeof(result));
    return result;
  }

  double volume() const { return row[2]; }
};

/// The records that one rank has, of those of a whole mesh.
struct RecordSlice
{
  /// So many take about two megabytes.
  std::size_t rows_per_piece() const { return 1 + (1 << 18) / width; }

  void read(const std::size_t begin, const std::size_t end, std::vector<double> &rows) const
  {
    rows.resize((end - begin) * width);
    fill(begin, end, rows.data());
    for (std::size_t i = begin; i < end; ++i)
      CellRecord::set_key(&rows[(i - begin) * width], keys[i]);
  }

  std::size_t width;
  std::vector<CellKey> keys;

  /// Sets the rows of some records, except perhaps for their keys.
  std::function<void(std::size_t begin, std::size_t end, double *rows)> fill;
};
} // namespace ActiveFlux::internal
