#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/discretization/topology.h>

#include <cmath>
#include <numeric>

namespace ActiveFlux::internal
{
/// L1 errors of each conserved component.
struct Errors
{
  Components averages; ///< The sum of the errors times the cells' volumes.
  Components points;   ///< The mean error times the volume of the domain.

  bool are_finite() const
  {
    return std::isfinite(std::accumulate(averages.begin(), averages.end(), 0.) +
                         std::accumulate(points.begin(), points.end(), 0.));
  }
};

/// The L1 norm of each component.
template <int dim>
Components magnitudes(const Layout<dim> &layout, const double *state)
{
  Components sums(layout.n_components, 0.);
  for (int c = 0; c < layout.n_components; ++c)
    for (std::size_t k = 0; k < layout.n_cells(); ++k)
      sums[c] += layout.volumes[k] * std::abs(state[layout.average(k)[c]]);
  layout.topology->ranks.sum(sums.begin(), sums.size());
  return sums;
}

/// The errors of a state within a region.
template <int dim>
Errors errors_between(const Layout<dim> &layout, const double *state, const double *reference,
                      const std::function<bool(const Position<dim> &)> &in_region)
{
  const auto add_errors = [&](Components &sum, const auto &slice, const double weight) {
    for (int c = 0; c < layout.n_components; ++c)
      sum[c] += weight * std::abs(state[slice[c]] - reference[slice[c]]);
  };
  Errors errors = {Components(layout.n_components, 0.), Components(layout.n_components, 0.)};
  double volume = 0.;
  double n_points = 0.;
  for (std::size_t k = 0; k < layout.n_cells(); ++k)
    if (in_region(position_of(layout, layout.n_points() + k))) {
      add_errors(errors.averages, layout.average(k), layout.volumes[k]);
      volume += layout.volumes[k];
    }
  for (std::size_t p = 0; p < layout.n_points(); ++p)
    if (in_region(position_of(layout, p))) {
      add_errors(errors.points, layout.point(p), 1.);
      ++n_points;
    }
  const Communicator &ranks = layout.topology->ranks;
  ranks.sum(errors.averages.begin(), layout.n_components);
  ranks.sum(errors.points.begin(), layout.n_components);
  volume = ranks.sum(volume);
  n_points = ranks.sum(n_points);
  for (double &error : errors.points)
    error *= volume / std::max(n_points, 1.);
  return errors;
}
} // namespace ActiveFlux::internal
