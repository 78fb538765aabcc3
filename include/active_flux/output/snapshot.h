#pragma once

#include <active_flux/measurement/solution.h>
#include <active_flux/output/tables.h>
#include <active_flux/output/vtu_arrays.h>
#include <active_flux/output/vtu_frame.h>

namespace ActiveFlux::internal
{
/// What a VTU file shows: the reconstruction with its derived variables, the cell averages, any
/// further columns, and the share of each cell's points that the safeguard has limited. Each cell
/// has points of its own, with x running fastest.
template <int dim>
class Snapshot
{
public:
  /// `limited` has the number of limited points of each cell, or is empty. `first_cell` is the
  /// number in the file of this rank's first. All arguments must outlive it.
  Snapshot(const Solution<dim> &solution, const std::vector<std::uint8_t> &limited,
           const CellColumns &further, const VtuFrame &frame, std::size_t first_cell);

  /// The whole file, with this XML before its piece.
  VtuArrays content(const std::string &field_data) const;

  std::map<std::string, double> scales; ///< Of the arrays for which it is not 1, by their names.

private:
  /// An array of values at the points.
  struct Quantity
  {
    std::string name;
    std::size_t first_column;
    bool is_vector;
    std::size_t n_columns;
    bool is_uniform; ///< Within a cell. Then its columns go on with the `further` and `limited`.
    double scale;
  };

  void fill_positions(std::size_t begin, std::size_t end, std::uint32_t *target) const;

  template <class Integer>
  void fill_cells(std::size_t begin, std::size_t end, std::uint32_t *const *targets) const;

  void fill_quantities(std::size_t begin, std::size_t end, std::uint32_t *const *targets) const;

  /// The place of a point of a cell in the reference cell of a 1D mesh.
  Position<dim> along_line(const std::size_t point) const { return {1. * point / (n_points - 1)}; }

  const Solution<dim> &solution;
  const std::vector<std::uint8_t> &limited;
  const CellColumns &further;
  const VtuFrame &frame;
  const Columns<dim> columns;
  const std::size_t first_cell;

  // Of each cell.
  std::size_t n_points = 0;
  std::vector<int> nodes;  ///< That of each point; empty if a 1D cell is drawn as several lines.
  std::size_t n_parts = 1; ///< VTK's cells, which have this type and these points.
  std::uint8_t type = 0;
  std::vector<int> connectivity;

  bool has_long_numbers = false;
  std::vector<Quantity> quantities;
};
} // namespace ActiveFlux::internal
