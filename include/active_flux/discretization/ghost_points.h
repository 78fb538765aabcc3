#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/discretization/topology.h>

namespace ActiveFlux::internal
{
/// Reads the values at all points of a QuadMesh, whichever rank owns them.
class GhostPoints
{
public:
  explicit GhostPoints(const Layout<2> &layout)
      : layout(layout), ghosts(layout.n_components * layout.topology->mesh.ghost_points.size()),
        exchange(layout.topology->ranks, layout.topology->mesh.ghost_points,
                 [](const std::size_t place) { return place; })
  {}

  /// All ranks must call this. `entries` must outlive the reading.
  void fetch(const double *entries)
  {
    const int n = layout.n_components;
    state = entries;
    exchange.start(n, [&](const std::size_t p, const int c) { return state[layout.point(p)[c]]; });
    exchange.finish(n, [&](const std::size_t g, const int c, double x) { ghosts[n * g + c] = x; });
  }

  double operator()(const std::size_t point, const int c) const
  {
    return point < layout.n_points()
               ? state[layout.point(point)[c]]
               : ghosts[layout.n_components * (point - layout.n_points()) + c];
  }

private:
  const Layout<2> &layout;
  const double *state = nullptr;
  std::vector<double> ghosts;
  Exchange exchange;
};
} // namespace ActiveFlux::internal
