#include <active_flux/base/exceptions.h>
#include <active_flux/base/range.h>
#include <active_flux/discretization/box_cell.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/levels/levels.h>

namespace ActiveFlux::internal
{
namespace
{
/// Cells whose widths differ by rounding errors alone are given the same width.
std::vector<double> widths_between(const std::vector<double> &lines, const double rounding)
{
  const std::size_t n = lines.size() - 1;
  const double mean = (lines.back() - lines.front()) / static_cast<double>(n);

  std::vector<double> widths(n);
  for (std::size_t i = 0; i < n; ++i)
    widths[i] = lines[i + 1] - lines[i];
  if (std::all_of(widths.begin(), widths.end(),
                  [&](const double h) { return std::abs(h - mean) <= rounding; }))
    widths.assign(n, mean);
  return widths;
}

/// Proposes the box that a mesh would be, and then checks each cell against it.
template <int dim>
class BoxFinder
{
public:
  BoxFinder(const dealii::Triangulation<dim> &mesh, const Topology<dim> &topology)
      : mesh(mesh), topology(topology), ranks(topology.ranks)
  {}

  /// Returns why the mesh is no box, or nothing.
  std::string find()
  {
    constexpr auto unequal = "the mesh is no box of equal cells along the axes";
    measure_widths();
    if (!find_lines())
      return unequal;
    for (int d = 0; d < dim && box.n_levels > 1; ++d)
      if (std::string why = against_length(std::ldexp(box.n_cells(d), box.n_levels - 1));
          !why.empty())
        return why;
    box.count_places();
    if (!fits_cells())
      return unequal;
    if (!find_joins())
      return "a side of the box is periodic only in part";
    return find_boundary_ids() ? "" : "the boundary ids change within a face of the coarsest cells";
  }

  Box<dim> box;

private:
  /// The widest cells are the first level.
  void measure_widths()
  {
    std::array<double, dim + 1> extremes = {};
    extremes[dim] = -infinity;
    for_each_own_cell(mesh, [&](const auto &cell) {
      const auto diagonal = cell->vertex((1 << dim) - 1) - cell->vertex(0);
      for (int d = 0; d < dim; ++d)
        extremes[d] = std::max(extremes[d], std::abs(diagonal[d]));
      extremes[dim] = std::max(extremes[dim], -std::abs(diagonal[0]));
    });
    ranks.max(extremes.data(), extremes.size());

    for (int d = 0; d < dim; ++d) {
      widest[d] = extremes[d];

      // Gmsh places the nodes of a line with errors of some 1e-12 of its length.
      const double lower = topology.lower[d], upper = topology.upper[d];
      const double of_generator = std::min(1e-10 * (upper - lower), 1e-6 * widest[d]);
      rounding[d] = std::max(1e-14 * std::max(-lower, upper), dim > 1 ? of_generator : 0.);
    }
    if (dim > 1)
      box.n_levels += static_cast<int>(std::min(std::log2(widest[0] / -extremes[dim]) + 0.5, 30.));
  }

  /// The cells along the lower edges of a box show all of its lines.
  bool find_lines()
  {
    for_each_own_cell(mesh, [&](const auto &cell) {
      Position<dim> corner, width;
      int n_lowest = 0;
      const auto is_lowest = [&](const int d) {
        return corner[d] - topology.lower[d] < 0.25 * width[d];
      };
      for (int d = 0; d < dim; ++d) {
        const double a = cell->vertex(0)[d], b = cell->vertex((1 << dim) - 1)[d];
        corner[d] = std::min(a, b);
        width[d] = std::abs(b - a);
        n_lowest += is_lowest(d) ? 1 : 0;
      }
      for (int d = 0; d < dim; ++d)
        if (dim == 1 ||
            (n_lowest - (is_lowest(d) ? 1 : 0) == dim - 1 &&
             std::abs(std::remainder(corner[d] - topology.lower[d], widest[d])) < 0.25 * width[d]))
          box.lines[d].push_back(corner[d]);
    });

    for (int d = 0; d < dim; ++d) {
      std::vector<double> &lines = box.lines[d] = ranks.concatenate(box.lines[d]);
      std::sort(lines.begin(), lines.end());
      lines.push_back(topology.upper[d]);
      if (lines.size() < 2 || lines[0] - topology.lower[d] > rounding[d])
        return false;
      box.widths[d] = widths_between(lines, rounding[d]);
    }
    return (dim == 1 || box.has_equal_cells()) &&
           product(box.extent(cell_kind<dim>)) <= topology.n_cells;
  }

  /// Also notes what this rank has on the sides.
  bool fits_cells()
  {
    for (int side = 0; side < 2 * dim; ++side)
      ids[side].resize(2 * product(box.extent(cell_kind<dim>)) / box.n_cells(side / 2), -infinity);

    bool fits = true;
    double volume = 0.; // In cells of the first level.
    for_each_own_cell(mesh, [&](const auto &cell) {
      const BoxCell<dim> brick(box, cell);
      volume += 1. / static_cast<double>(std::uint64_t{1} << dim * brick.level);
      for (int v = 0; v < 1 << dim && fits; ++v) {
        const Site<dim> vertex = brick.site(vertex_node(v));
        fits = vertex.kind == 0;
        for (int d = 0; d < dim && fits; ++d)
          fits = std::abs(cell->vertex(v)[d] - box.line(d, brick.level, vertex.index[d])) <=
                 rounding[d];
      }

      for (int face = 0; face < 2 * dim && fits; ++face) {
        const int side = brick.side(face);
        fits = cell->at_boundary(face) == brick.lies_at(box, side) && (dim > 1 || side == face);
        if (fits && brick.lies_at(box, side)) {
          double *range = &ids[side][2 * box.number_on_side(side, brick.index, brick.level)];
          faces_found[side / 2 * 2 + (cell->has_periodic_neighbor(face) ? 1 : 0)] = 1.;
          const double id = cell->face(face)->boundary_id();
          range[0] = std::max(range[0], id);
          range[1] = std::max(range[1], -id);
        }
      }
    });
    const auto whole = static_cast<double>(product(box.extent(cell_kind<dim>)));
    return std::abs(ranks.sum(fits ? volume : infinity) - whole) < 0.5;
  }

  bool find_joins()
  {
    ranks.max(faces_found.data(), faces_found.size());
    for (int d = 0; d < dim; ++d)
      if ((box.is_joined[d] = faces_found[2 * d + 1] > 0.) && faces_found[2 * d] > 0.)
        return false;
    return true;
  }

  bool find_boundary_ids()
  {
    for (int side = 0; side < 2 * dim; ++side) {
      ranks.max(ids[side].data(), ids[side].size());
      for (auto range = ids[side].begin(); range != ids[side].end(); range += 2) {
        if (range[0] != -range[1])
          return false;
        box.boundary_ids[side].push_back(static_cast<unsigned int>(range[0]));
      }
    }
    return true;
  }

  const dealii::Triangulation<dim> &mesh;
  const Topology<dim> &topology;
  const Communicator &ranks;
  Position<dim> widest, rounding;

  /// For each direction: whether any face on its sides has no periodic neighbour, and whether any
  /// has.
  std::array<double, std::size_t{2} *dim> faces_found = {};

  /// For each face of the first level on a side: the highest id on it, and minus the lowest.
  std::array<std::vector<double>, std::size_t{2} * dim> ids;
};
} // namespace

template <int dim>
void find_box(const dealii::Triangulation<dim> &mesh, Topology<dim> &topology)
{
  BoxFinder<dim> finder(mesh, topology);
  topology.why_general = finder.find();
  if (topology.why_general.empty())
    topology.box = std::move(finder.box);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void find_box(const dealii::Triangulation<dim> &, Topology<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
