#pragma once

#include <active_flux/base/array.h>
#include <active_flux/base/values.h>
#include <active_flux/discretization/box.h>

#include <cstdint>

namespace ActiveFlux::internal
{
/// What the loops over a box read; BlockStorage fills it in. The places of each level lie in rows
/// along x, which may start and end anywhere, and a loop takes them in blocks of `max_lanes`. The
/// slot of a place is `kind * plane + offset of its row + x`.
template <int dim>
struct Blocks
{
  /// No stencil looks further than so many rows.
  static constexpr int reach = 2;

  /// From one entry of `Row::offsets` to the next along y or z.
  static constexpr int row_stride(const int d) { return d == 1 ? 1 : d == 2 ? 5 : 25; }

  struct Row
  {
    std::array<int, row_stride(dim)>
        offsets;             ///< Of the rows around it, with its own in the middle.
    Values<dim, int> origin; ///< Where the axes have its place with x = 0.
    int level;
  };

  struct Block
  {
    int row, x;
    std::array<std::uint8_t, n_kinds<dim>> in_use; ///< For each kind, a bit for each lane.
  };

  /// Some blocks, which a loop finishes for all kinds while they are in the cache.
  struct Strip
  {
    const Block *begin, *end;
  };

  /// The tables along a direction hold one level after the other, with room for any pack.
  struct Axis
  {
    std::array<std::vector<double>, 2> coordinates; ///< Of the mesh lines, and half-way between.

    /// On the mesh lines and half-way between: `inside` where a stencil of order 4 fits.
    std::array<std::vector<double>, 2> nearness;

    std::vector<double> widths, inverse_widths; ///< Beyond 1D, only one for each level.
  };

  /// What a place on an open side, or a cell beside one, has there.
  static constexpr double inside = 0., at_outflow = 1., at_other = 2.;

  /// So many places of each kind make a strip, whose stencils then fit the second cache.
  static constexpr int strip_size = 1024;

  static std::vector<Strip> strips_of(const std::vector<Block> &list)
  {
    constexpr std::size_t per_strip = strip_size / max_lanes;
    std::vector<Strip> result;
    for (std::size_t b = 0; b < list.size(); b += per_strip)
      result.push_back({list.data() + b, list.data() + std::min(b + per_strip, list.size())});
    return result;
  }

  std::vector<Row> rows;
  std::vector<Block> blocks;
  std::vector<Strip> strips;
  std::size_t strips_per_task = 1;
  int plane = 0;

  std::array<Axis, dim> axes;
  int order = 3;
  Array wide_cells; ///< At order 6: one in the cells that have it, else zero.
};

/// The bits of each byte, as numbers.
alignas(64) inline constexpr auto lane_flags = [] {
  std::array<std::array<double, max_lanes>, 1 << max_lanes> flags = {};
  for (std::size_t byte = 0; byte < flags.size(); ++byte)
    for (int lane = 0; lane < max_lanes; ++lane)
      flags[byte][lane] = static_cast<double>((byte >> lane) & 1);
  return flags;
}();
} // namespace ActiveFlux::internal
