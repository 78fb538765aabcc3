#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

/// Values from files, as formulas see them; see doc/data.md.
namespace ActiveFlux::internal
{
/// The positions along one direction of a grid.
struct DataAxis
{
  /// For values at points. `nodes` must increase.
  static DataAxis of_points(std::vector<double> nodes);

  /// For values of cells, which reach half a spacing beyond the outer `centres`.
  static DataAxis of_cells(std::vector<double> centres);

  /// Positions that differ by this share of the largest one differ by rounding errors alone.
  static constexpr double rounding = 5e-14;

  std::vector<double> nodes;
  double lower, upper; ///< The end values hold from the outer nodes to these.
  bool has_cells;
};

/// What a file says about the coordinates of a map.
struct ReferenceSystem
{
  std::string definition; ///< In WKT, in ESRI's form, or as `EPSG:4326`. It is empty if unknown.
  bool is_in_degrees = false;
};

/// Interpolates values on a grid, linearly along each axis.
class DataFunction
{
public:
  static constexpr int max_arguments = 3;

  /// In `values`, the first axis runs fastest, and a NaN is a gap. `name` and `origin` are for
  /// messages.
  DataFunction(std::string name, std::string origin, std::vector<DataAxis> axes,
               std::shared_ptr<const std::vector<double>> values, ReferenceSystem system = {});

  /// NaN outside of the data and in a gap.
  [[gnu::noinline]] double value(const double *x) const;

  /// For a place without a value: that of the nearest data outside, and beside a gap their mean.
  [[gnu::noinline]] double stand_in(const double *x) const;

  /// The derivative by the argument `d`.
  [[gnu::noinline]] double slope(const double *x, int d) const;

  /// Why there is no value.
  std::string fault_at(const double *x) const;

  const std::string name, origin;
  const std::vector<DataAxis> axes;
  const ReferenceSystem system;

private:
  /// A position lies at the share `weight` of the way from one node to the next.
  struct Interval
  {
    std::size_t first, second;
    double weight;
  };
  using Box = std::array<Interval, max_arguments>;

  bool covers(double x, std::size_t d) const;
  Box locate(const double *x) const;
  std::size_t index_of(const Box &box, int corner) const;
  double interpolate(const Box &box) const;

  /// The corners of a box that count beside a gap, each with its weight.
  std::vector<std::pair<int, double>> corners_in_use(const Box &box) const;

  std::array<double, max_arguments> tolerances = {};
  std::shared_ptr<const std::vector<double>> values;
};

/// The times at which a source has used stand-ins on this rank. Any thread may note one.
namespace MissedTimes
{
void note(double time);

/// Returns them in order, and forgets them.
std::vector<double> take();
} // namespace MissedTimes

/// The content of a file, which may have several columns of values.
class DataSet
{
public:
  virtual ~DataSet() = default;

  /// The function of a column, by its name or number; with neither, of the only one. `name` is
  /// that of the set. Throws an InputError if there is no such function.
  virtual std::shared_ptr<const DataFunction>
  function(const std::string &name, const std::string &column, int n_arguments) const = 0;

  /// Of the positions and values, however the file spells them.
  virtual std::uint64_t checksum() const = 0;
};
} // namespace ActiveFlux::internal
