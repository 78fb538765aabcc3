#pragma once

#include <active_flux/measurement/cell_columns.h>
#include <active_flux/measurement/solution.h>
#include <active_flux/output/snapshot_frame.h>
#include <active_flux/solver/output_columns.h>

#include <cstdint>

namespace ActiveFlux::internal
{
/// How many points of each cell have a mark at their slot, whichever rank owns them; an empty list
/// if none has. The values of the points in `scratch` are lost. All ranks must call this.
template <int dim>
std::vector<std::uint8_t> count_marks(const std::vector<char> &marks, const Solution<dim> &scratch);

/// What a file for ParaView shows: the reconstruction with its derived variables, the cell
/// averages, any further columns, and the fraction of each cell's points that the limiter has
/// changed. Each cell is one of deal.II's patches.
template <int dim>
class Snapshot
{
public:
  /// XDMF has no points on a line, so an interval lies in a plane.
  static constexpr int spacedim = std::max(dim, 2);

  /// `limited` is a result of `count_marks`. All arguments must outlive it.
  Snapshot(const Solution<dim> &solution, double time, const OutputColumns<dim> &columns,
           const std::vector<std::uint8_t> &limited, const CellColumns &further,
           const SnapshotFrame &frame);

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

  /// A patch has a row of data for each column of each quantity, and then for each coordinate.
  std::size_t n_rows() const;
  std::size_t n_points() const { return references.size(); }

  /// Sets the data of the patch of a cell, one row after the other.
  void fill(std::size_t cell, float *data) const;

  const Solution<dim> &solution;
  const SnapshotFrame &frame;
  std::vector<Quantity> quantities;
  const unsigned int n_subdivisions;

private:
  Position<dim> position(const Shape<dim> &shape, std::size_t point) const;
  void fill_positions(const Shape<dim> &shape, float *data) const;

  const double time;
  const OutputColumns<dim> &columns;
  const std::vector<std::uint8_t> &limited;
  const CellColumns &further;

  // Of the points of a patch.
  std::vector<Position<dim>> references;
  std::vector<int> nodes; ///< Empty if a patch has more points than a cell has nodes.
};
} // namespace ActiveFlux::internal
