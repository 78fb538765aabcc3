#pragma once

#include <active_flux/discretization/topology.h>

namespace ActiveFlux::internal
{
/// The point values of a state with `n` components, as an array.
template <int dim>
Array points_of(const Layout<dim> &layout, double *state, const int n)
{
  return {state, 1, static_cast<std::ptrdiff_t>(layout.n_points()), n};
}

/// Reads the values at all points of this rank's cells, whichever rank owns them. The points of the
/// layout are counted first, and then the ghosts.
template <int dim>
class GhostPoints
{
public:
  explicit GhostPoints(const Layout<dim> &layout) : GhostPoints(layout, layout.n_components) {}

  /// For states with another number of components.
  GhostPoints(const Layout<dim> &layout, const int n)
      : layout(layout), n(n), ghosts(n * layout.topology->ghost_points.size())
  {}

  /// All ranks must call this. `entries` must outlive the reading.
  void fetch(const double *entries)
  {
    state = entries;
    layout.topology->ghost_points.exchange.update(
        points_of(layout, const_cast<double *>(entries), n), {ghosts.data(), n, 1, n});
  }

  double operator()(const std::size_t point, const int c) const
  {
    return point < layout.n_points() ? state[layout.point(point)[c]]
                                     : ghosts[n * (point - layout.n_points()) + c];
  }

  /// Copies all components.
  void read(const std::size_t point, double *values) const
  {
    for (int c = 0; c < n; ++c)
      values[c] = (*this)(point, c);
  }

private:
  const Layout<dim> &layout;
  int n;
  const double *state = nullptr;
  std::vector<double> ghosts;
};

/// Collects values at all points of this rank's cells, to which the cells of other ranks may write
/// too. A point gets the largest value that is offered, so the order of the cells and their ranks
/// do not matter.
template <int dim>
class PointCollector
{
public:
  /// `values` has a slot for each point of the layout. They start at minus infinity.
  PointCollector(const Layout<dim> &layout, const Array &values)
      : n_points(layout.n_points()), exchange(layout.topology->ghost_points.exchange),
        values(values),
        ghosts(values.n_components * layout.topology->ghost_points.size(), -HUGE_VAL)
  {
    for (int c = 0; c < values.n_components; ++c)
      for (std::size_t p = 0; p < n_points; ++p)
        values(p, c) = -HUGE_VAL;
  }

  double operator()(const std::size_t point, const int c) const { return at(point)(0, c); }

  /// `offered` has all components.
  void offer(const std::size_t point, const double *offered)
  {
    const Array target = at(point);
    for (int c = 0; c < target.n_components; ++c)
      keep_larger(target(0, c), offered[c]);
  }

  /// Gives all ranks the result so far. All ranks must call this.
  void share()
  {
    exchange.raise(others, values);
    exchange.update(values, others);
  }

private:
  Array at(const std::size_t point) const
  {
    return point < n_points ? values.from(point) : others.from(point - n_points);
  }

  std::size_t n_points;
  const GhostExchange &exchange;
  Array values;
  std::vector<double> ghosts;
  Array others = {ghosts.data(), values.n_components, 1, values.n_components};
};
} // namespace ActiveFlux::internal
