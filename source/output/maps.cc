#include <active_flux/base/range.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/output/geotiff.h>
#include <active_flux/output/maps.h>

#include <cstring>

namespace ActiveFlux::internal
{
namespace
{
/// The root gets the lists of all ranks, one after the other.
std::vector<double> on_root_alone(const Communicator &ranks, std::vector<double> mine)
{
  Communicator::Messages outgoing;
  outgoing[0] = std::move(mine);
  std::vector<double> all;
  for (const auto &[rank, list] : ranks.exchange(std::move(outgoing)))
    all.insert(all.end(), list.begin(), list.end());
  return all;
}

/// The shapes of the cells of all ranks, on the root.
std::vector<Shape<2>> all_shapes(const Layout<2> &layout)
{
  constexpr std::size_t width = sizeof(Shape<2>) / sizeof(double);
  std::vector<double> numbers(width * layout.n_cells());
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    const Shape<2> shape = shape_of(layout, k);
    std::memcpy(&numbers[width * k], &shape, sizeof(shape));
  }
  numbers = on_root_alone(layout.topology->ranks, std::move(numbers));
  std::vector<Shape<2>> shapes(numbers.size() / width);
  for (std::size_t k = 0; k < shapes.size(); ++k)
    std::memcpy(static_cast<void *>(&shapes[k]), &numbers[width * k], sizeof(Shape<2>));
  return shapes;
}

/// A raster over a mesh, which knows the cell at the centre of each pixel.
class PixelGrid
{
public:
  PixelGrid(const Topology<2> &topology, const std::vector<Shape<2>> &shapes)
      : topology(topology), shapes(shapes),
        has_rectangles(topology.box || topology.mesh.is_along_axes)
  {
    choose_pixels();
    cells.assign(product(counts), no_cell);
    for (std::size_t k = 0; k < shapes.size(); ++k)
      paint(k);
  }

  /// `values` are those of the cells.
  Image image_of(const std::vector<double> &values, const Georeference &georeference) const
  {
    const std::array<double, 6> &t = georeference.transform;
    const double west = topology.lower[0], north = topology.lower[1] + counts[1] * sizes[1];
    Image image = {counts[0],
                   counts[1],
                   std::vector<double>(cells.size()),
                   georeference.system,
                   {t[0] + t[1] * west + t[2] * north, t[1] * sizes[0], 0. - t[2] * sizes[1],
                    t[3] + t[4] * west + t[5] * north, t[4] * sizes[0], 0. - t[5] * sizes[1]}};
    std::transform(cells.begin(), cells.end(), image.pixels.begin(),
                   [&](const std::size_t k) { return k == no_cell ? std::nan("") : values[k]; });
    return image;
  }

private:
  static constexpr std::size_t no_cell = std::numeric_limits<std::size_t>::max();

  /// What a position may be off by, as a fraction of a cell or a pixel.
  static constexpr double slack = 1e-6;

  /// The pixels are the smallest rectangles of the mesh, or else squares with its shortest edge.
  /// They are doubled while there are far more of them than cells.
  void choose_pixels()
  {
    sizes.fill(has_rectangles ? infinity : topology.shortest_edge);
    for (std::size_t k = 0; k < shapes.size() && has_rectangles; ++k)
      for (int d = 0; d < 2; ++d)
        sizes[d] = std::min(sizes[d], std::abs(shapes[k].nodes.back()[d]));

    const double most = std::max(0x1p22, 16. * static_cast<double>(shapes.size()));
    // The rounding errors of the sizes add up along a row.
    constexpr double sliver = 0.01;
    const auto count_along = [&](const int d) {
      return std::ceil((topology.upper[d] - topology.lower[d]) / sizes[d] - sliver);
    };
    while (count_along(0) * count_along(1) > most)
      for (int d = 0; d < 2; ++d)
        sizes[d] *= count_along(d) > 1. ? 2. : 1.;
    for (int d = 0; d < 2; ++d)
      counts[d] = static_cast<int>(count_along(d));
  }

  /// Of two cells at a position, the one with the lower centre wins, whichever rank has it.
  void paint(const std::size_t k)
  {
    const Shape<2> &shape = shapes[k];
    Index<2> begin, end;
    for (int d = 0; d < 2; ++d) {
      Range range;
      for (const Values<2> &node : shape.nodes)
        range.include((shape.origin[d] - topology.lower[d] + node[d]) / sizes[d] - 0.5);
      // A curved cell may bulge beyond its nodes.
      const double margin = (topology.mesh.is_curved ? 0.25 : slack) * (range.upper - range.lower);
      begin[d] = std::max(static_cast<int>(std::ceil(range.lower - margin)), 0);
      end[d] = std::min(static_cast<int>(std::floor(range.upper + margin)) + 1, counts[d]);
    }
    for_each_index(begin, end, [&](const Index<2> &pixel) {
      std::size_t &cell = cells[flatten(Index<2>{pixel[0], counts[1] - 1 - pixel[1]}, counts)];
      if ((cell == no_cell || shape.centre() < shapes[cell].centre()) &&
          (has_rectangles || holds(shape, pixel)))
        cell = k;
    });
  }

  bool holds(const Shape<2> &shape, const Index<2> &pixel) const
  {
    const auto reference = shape.locate(Values<2>::from(
        [&](const int d) { return topology.lower[d] + (pixel[d] + 0.5) * sizes[d]; }));
    return reference && std::all_of(reference->begin(), reference->end(),
                                    [](const double s) { return std::min(s, 1. - s) >= -slack; });
  }

  const Topology<2> &topology;
  const std::vector<Shape<2>> &shapes;
  const bool has_rectangles;
  Position<2> sizes = {};
  Index<2> counts = {};
  std::vector<std::size_t> cells; ///< For each pixel, in rows from the top.
};
} // namespace

void write_maps(OutputDirectory &directory, const Layout<2> &layout, const CellColumns &columns,
                const Georeference &georeference)
{
  const Communicator &ranks = layout.topology->ranks;
  const std::vector<Shape<2>> shapes = all_shapes(layout);
  std::optional<PixelGrid> grid;
  ranks.on_root([&] { grid.emplace(*layout.topology, shapes); });

  for (std::size_t c = 0; c < columns.names.size(); ++c) {
    std::vector<double> values = on_root_alone(ranks, columns.values[c]);
    if (columns.are_times[c])
      std::replace(values.begin(), values.end(), CellColumns::no_time, std::nan(""));
    const std::string name = name_of_map(columns.names[c]);
    directory.claim(name);
    directory.write(name, [&](std::ostream &file) {
      file << geotiff_bytes(grid->image_of(values, georeference));
    });
  }
}
} // namespace ActiveFlux::internal
