#include <active_flux/base/exceptions.h>
#include <active_flux/base/range.h>
#include <active_flux/discretization/points.h>
#include <active_flux/solver/probes.h>

#include <deal.II/numerics/rtree.h>

#include <boost/container/small_vector.hpp>
#include <boost/iterator/function_output_iterator.hpp>

namespace ActiveFlux::internal
{
namespace
{
/// A curved side is known to within this share of its cell.
constexpr double curve_tolerance = 1e-2;

/// A cell that holds a position, or nearly does.
template <int dim>
struct Candidate
{
  /// How far the position lies outside of the reference cell, and the centre of the cell. The
  /// lowest wins, whichever rank has it.
  Position<dim + 1> rank = to_position(Values<dim + 1>::all_equal(infinity));

  std::size_t cell = 0;
  Position<dim> reference = {};

  /// Whether the position lies so far inside that no other cell can hold it.
  bool is_certain() const
  {
    return std::all_of(reference.begin(), reference.end(),
                       [](const double s) { return std::min(s, 1. - s) > curve_tolerance; });
  }
};

template <int dim>
Candidate<dim> best_cell(const CellFinder<dim> &finder, const Position<dim> &x)
{
  Candidate<dim> best;
  finder.for_each_near(x, [&](const std::size_t k) {
    if (best.is_certain())
      return;
    const Shape<dim> shape = shape_of(finder.layout, k);
    const auto reference = shape.locate(to_values<dim>(x));
    if (!reference)
      return;
    Candidate<dim> here = {{}, k, {}};
    for (int d = 0; d < dim; ++d) {
      here.reference[d] = std::clamp((*reference)[d], 0., 1.);
      here.rank[0] = std::max(here.rank[0], std::abs((*reference)[d] - here.reference[d]));
      here.rank[1 + d] = shape.centre()[d];
    }
    best = here.rank < best.rank ? here : best;
  });
  return best;
}

/// The cell along a direction of a box that holds `x`, or the nearest one. On a line between two
/// cells it is the lower one.
template <int dim>
int index_along(const Box<dim> &box, const int d, const int level, const double x)
{
  const std::vector<double> &lines = box.lines[d];
  int index = std::lower_bound(lines.begin() + 1, lines.end() - 1, x) - lines.begin() - 1;
  for (int l = 1; l <= level; ++l)
    index = 2 * index + (x > box.line(d, l, 2 * index + 1) ? 1 : 0);
  return index;
}
} // namespace

template <int dim>
struct CellFinder<dim>::Tree
{
  using Leaf = std::pair<dealii::BoundingBox<dim>, std::size_t>;
  dealii::RTree<Leaf> cells;
};

template <int dim>
CellFinder<dim>::CellFinder(const Layout<dim> &layout) : layout(layout)
{
  if (layout.topology->box)
    return;

  // A curved cell may bulge beyond its nodes, and a position may lie just outside of the mesh.
  const double margin = layout.topology->mesh.is_curved ? 1.5 : 1. + curve_tolerance;
  std::vector<typename Tree::Leaf> leaves;
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    const Shape<dim> &shape = layout.topology->mesh.cells[k].shape;
    Values<dim> reach = Values<dim>::zero();
    for (const Values<dim> &node : shape.nodes)
      for (int d = 0; d < dim; ++d)
        reach[d] =
            std::max(reach[d], margin * std::abs(node[d] - shape.nodes[centre_node<dim>][d]));
    const auto centre = to_values<dim>(shape.centre());
    leaves.emplace_back(std::pair(to_point<dim>(centre - reach), to_point<dim>(centre + reach)), k);
  }
  tree = std::make_shared<Tree>(Tree{dealii::pack_rtree(leaves)});
}

template <int dim>
void CellFinder<dim>::for_each_near(const Position<dim> &x,
                                    const std::function<void(std::size_t)> &f) const
{
  if (tree) {
    const dealii::Point<dim> point = to_point<dim>(x);
    boost::container::small_vector<std::pair<double, std::size_t>, 16> by_distance;
    tree->cells.query(boost::geometry::index::intersects(point),
                      boost::make_function_output_iterator([&](const auto &leaf) {
                        by_distance.emplace_back(point.distance_square(leaf.first.center()),
                                                 leaf.second);
                      }));
    std::sort(by_distance.begin(), by_distance.end());
    for (const auto &[distance, cell] : by_distance)
      f(cell);
    return;
  }

  const Topology<dim> &topology = *layout.topology;
  for (int level = 0; level < topology.box->n_levels; ++level) {
    Site<dim> cell = {level, cell_kind<dim>, {}};
    for (int d = 0; d < dim; ++d)
      cell.index[d] = index_along(*topology.box, d, level, x[d]);
    if (const auto place = topology.share.place_of(topology.box->number(cell)))
      f(*place - layout.n_points());
  }
}

template <int dim>
Probes<dim>::Probes(const CellFinder<dim> &finder, const std::vector<Position<dim>> &positions,
                    const Outside outside)
    : n_probes(positions.size())
{
  const Topology<dim> &topology = *finder.layout.topology;
  const double tolerance = outside == Outside::take_nearest ? 1.
                           : topology.mesh.is_curved        ? curve_tolerance
                                                            : 1e-6;
  std::vector<Candidate<dim>> mine(n_probes);
  for (std::size_t p = 0; p < n_probes; ++p)
    if (all(is_finite(to_values<dim>(positions[p]))))
      mine[p] = best_cell(finder, positions[p]);
  std::vector<bool> is_best(n_probes, true);
  for (int i = 0; i <= dim; ++i) {
    std::vector<double> negatives(n_probes);
    for (std::size_t p = 0; p < n_probes; ++p)
      negatives[p] = is_best[p] ? -mine[p].rank[i] : -infinity;
    topology.ranks.max(negatives.data(), n_probes);
    for (std::size_t p = 0; p < n_probes; ++p) {
      if (i == 0 && -negatives[p] > tolerance)
        throw InputError(
            text("the probe ", p, ", at ", describe(positions[p]), ", lies outside of the mesh"),
            "Output/Probes");
      is_best[p] = is_best[p] && mine[p].rank[i] == -negatives[p];
    }
  }
  for (std::size_t p = 0; p < n_probes; ++p)
    if (is_best[p])
      places.push_back({p, mine[p].cell, basis_at<dim>(mine[p].reference)});
}

template <int dim>
std::vector<Components> Probes<dim>::read(const Solution<dim> &solution) const
{
  const int n = solution.values.n_components;
  std::vector<double> entries(n * n_probes, -infinity);
  typename Solution<dim>::Nodes nodes;
  for (const auto &[probe, cell, weights] : places) {
    solution.read(cell, nodes);
    const Components q = solution.shown(cell, nodes, weights);
    std::copy(q.begin(), q.end(), &entries[n * probe]);
  }
  solution.grid.ranks().max(entries.data(), entries.size());
  std::vector<Components> states;
  states.reserve(n_probes);
  for (std::size_t p = 0; p < n_probes; ++p)
    states.emplace_back(&entries[n * p], &entries[n * p] + n);
  return states;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template class CellFinder<dim>;                                                                  \
  template class Probes<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE

} // namespace ActiveFlux::internal
