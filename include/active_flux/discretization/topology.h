#pragma once

#include <active_flux/discretization/box.h>
#include <active_flux/discretization/general_mesh.h>
#include <active_flux/discretization/ghost_exchange.h>

#include <optional>

namespace dealii
{
template <int, int>
class Mapping;
} // namespace dealii

namespace ActiveFlux::internal
{
template <int dim>
class Levels;

struct DofNumbers;

/// The places of a box that one rank owns. It keeps them in the order of their numbers in the box.
class BoxShare
{
public:
  /// Adds the numbers `[begin, end)`, which must lie above all earlier ones.
  void append(const std::size_t begin, const std::size_t end)
  {
    if (ranges.empty() || ranges.back().second != begin) {
      ranges.emplace_back(begin, begin);
      first_places.push_back(n_places);
    }
    ranges.back().second = end;
    n_places += end - begin;
  }

  std::optional<std::size_t> place_of(const std::size_t number) const
  {
    // This search has no branch that the processor could mispredict.
    std::size_t r = 0;
    for (std::size_t n = ranges.size(); n > 1; n -= n / 2)
      r += ranges[r + n / 2].first <= number ? n / 2 : 0;
    if (ranges.empty() || number < ranges[r].first || number >= ranges[r].second)
      return std::nullopt;
    return first_places[r] + (number - ranges[r].first);
  }

  /// The inverse.
  std::size_t number_of(const std::size_t place) const
  {
    const std::size_t range = std::upper_bound(first_places.begin(), first_places.end(), place) -
                              first_places.begin() - 1;
    return ranges[range].first + (place - first_places[range]);
  }

  /// Calls `f(first site, length, first place)` for the rows of all places, in order.
  template <int dim, class Function>
  void for_each_run(const Box<dim> &box, const Function &f) const
  {
    std::size_t place = 0;
    for (const auto &[begin, end] : ranges)
      for (std::size_t number = begin; number < end;) {
        const Site<dim> site = box.locate(number);
        const std::size_t length = std::min<std::size_t>(
            end - number, box.extent(site.kind, site.level)[0] - site.index[0]);
        f(site, static_cast<int>(length), place);
        number += length;
        place += length;
      }
  }

  /// Calls `f(site)` for all places, in order.
  template <int dim, class Function>
  void for_each(const Box<dim> &box, const Function &f) const
  {
    for_each_run(box, [&](Site<dim> site, const int length, std::size_t) {
      for (int i = 0; i < length; ++i, ++site.index[0])
        f(site);
    });
  }

  Ranges ranges;

private:
  std::vector<std::size_t> first_places;
  std::size_t n_places = 0;
};

/// How the places of all ranks are numbered: one rank after the other, each in the order of its
/// layout.
struct Ownership
{
  Ownership() = default;

  /// All ranks must call this.
  Ownership(const Communicator &ranks, const std::size_t n_own_places) : n_owned(n_own_places)
  {
    auto before = static_cast<double>(n_owned);
    ranks.sum_before(&before, 1);
    first_owned = static_cast<std::size_t>(before);
  }

  std::size_t first_owned = 0, n_owned = 0;
};

/// The points or the cells of other ranks that touch the cells of this rank.
struct GhostPlaces
{
  std::size_t size() const { return places.size(); }

  std::vector<std::size_t> places; ///< Their numbers among the places of all ranks.

  /// Its sources are counted like the points or the cells of a layout, and its targets like
  /// `places`.
  GhostExchange exchange;
};

/// What gives the cells of a Triangulation their shapes and volumes.
template <int dim>
struct Placement
{
  /// Without one, the edges run straight between the vertices.
  std::shared_ptr<const dealii::Mapping<dim, dim>> mapping = {};

  Geometry geometry = Geometry::planar;
};

/// How the places of a Layout hang together.
template <int dim>
struct Topology
{
  Communicator ranks;
  Ownership ownership;
  Placement<dim> placement;

  GhostPlaces ghost_points, ghost_cells;
  std::shared_ptr<const DofNumbers> dofs; ///< Which of all these each degree of freedom stands for.

  // Of the whole mesh.
  Position<dim> lower, upper;
  std::size_t n_points = 0, n_cells = 0;
  double shortest_edge = 0.;
  double cfl_length = 0.; ///< To which the CFL number refers.

  /// Set for a mesh that takes the fast path.
  std::optional<Box<dim>> box;
  BoxShare share;
  std::shared_ptr<const Levels<dim>> levels; ///< Null unless that box is refined in parts.

  bool has_equal_cells() const { return box && box->has_equal_cells(); }

  /// Filled for any other.
  GeneralMesh<dim> mesh;
  std::string why_general; ///< Such as "the cells are curved".

  Geometry geometry() const { return placement.geometry; }
  bool is_radial() const { return geometry() != Geometry::planar; }

  /// Whether the children of a cell share its volume in the layout. They follow a curve more
  /// closely than their parent does, but else a constant state and the totals could not both be
  /// kept.
  bool inherits_volumes() const { return placement.mapping && !box; }
};

/// Gives the cells of a general mesh their volumes and weights, and the topology its lengths.
/// Throws an InputError on all ranks if a cell has a bad shape.
template <int dim>
void measure_cells(Topology<dim> &topology);

/// Where a place of a layout on a box lies in that.
template <int dim>
Site<dim> site_of(const Layout<dim> &layout, const std::size_t place)
{
  return layout.topology->box->locate(layout.topology->share.number_of(place));
}

/// The position of a point or of the centre of a cell, also in a layout that does not list them.
template <int dim>
Position<dim> position_of(const Layout<dim> &layout, const std::size_t place)
{
  const auto &box = layout.topology->box;
  return box ? box->position(site_of(layout, place)) : layout.position(place);
}

template <int dim>
Shape<dim> shape_in(const Box<dim> &box, const int level, const Index<dim> &index)
{
  Shape<dim> shape;
  for (int d = 0; d < dim; ++d) {
    shape.origin[d] = box.line(d, level, index[d]);
    const double width = box.width(d, level, index[d]);
    for (int node = 0; node < n_nodes<dim>; ++node)
      shape.nodes[node][d] = 0.5 * (node_offset(node, d) + 1) * width;
  }
  return shape;
}

template <int dim>
Shape<dim> shape_of(const Layout<dim> &layout, const std::size_t cell)
{
  const Topology<dim> &topology = *layout.topology;
  if (!topology.box)
    return topology.mesh.cells[cell].shape;
  const Site<dim> site = site_of(layout, layout.n_points() + cell);
  return shape_in(*topology.box, site.level, site.index);
}

/// The weight of a node in the average over a cell.
template <int dim>
double node_weight(const Topology<dim> &topology, const std::size_t cell, const int node)
{
  return topology.mesh.has_own_weights ? topology.mesh.cells[cell].weights[node]
                                       : simpson_weight<dim>(node);
}

/// The average over a cell, from the values `value(node)` at its nodes. A constant keeps its bits.
template <int dim, class Function>
double average_of(const Topology<dim> &topology, const std::size_t cell, const Function &value)
{
  const auto at = [&](const int node) { return Values<1>{value(node)}; };
  const auto weight = [&](const int node) { return node_weight(topology, cell, node); };
  const Values<1> centre = at(centre_node<dim>);
  return (centre + (topology.mesh.has_own_weights ? weighted_excess<dim>(at, weight, centre)
                                                  : simpson_excess<dim>(at, centre)))[0];
}

/// The value at the centre of a cell, from its average and the values `value(node)` at its points.
template <int dim, class Function>
double centre_value(const Topology<dim> &topology, const std::size_t cell, const Function &value,
                    const double average)
{
  const auto at = [&](const int node) { return Values<1>{value(node)}; };
  if (!topology.mesh.has_own_weights)
    return centre_value<dim>(at, Values<1>{average})[0];
  const auto &weights = topology.mesh.cells[cell].weights;
  const auto weight = [&](const int node) { return weights[node]; };
  return average -
         weighted_excess<dim>(at, weight, Values<1>{average})[0] / weights[centre_node<dim>];
}
} // namespace ActiveFlux::internal
