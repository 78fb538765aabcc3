#pragma once

#include <active_flux/discretization/box.h>
#include <active_flux/discretization/shape.h>

namespace ActiveFlux::internal
{
/// The places in a cell or on one of its sides, and the times, at which a forecast looks at data.
/// Values on it are stored by time, then by place, then by component.
template <int dim>
class Lattice
{
public:
  /// What a forecast would like to resolve, and how many evaluations it may spend on a lattice.
  struct Wishes
  {
    double spacing;
    double n_intervals; ///< In time; zero for steady data.
    double evaluations;
  };

  /// `side` is negative for the whole cell.
  Lattice(const Shape<dim> &shape, const int side, const Wishes &wishes)
      : n_intervals(wishes.n_intervals > 0. ? fewest_intervals : 0),
        n_directions(side < 0 ? dim : dim - 1)
  {
    const auto direction = [&](const int l) { return side < 0 ? l : side_direction(side, l); };
    double length = 0.;
    for (int l = 0; l < n_directions; ++l)
      length = std::max(length, norm(shape.tangent(centre_node<dim>, direction(l))));
    const auto can_afford = [&](const int parts, const int intervals) {
      return std::pow(parts + 1., n_directions) * (intervals + 1.) <= wishes.evaluations;
    };
    for (bool grows = true; grows;) {
      grows = length > 1.1 * n_parts * wishes.spacing && can_afford(2 * n_parts, n_intervals);
      n_parts *= grows ? 2 : 1;
      if (n_intervals < wishes.n_intervals && can_afford(n_parts, 2 * n_intervals)) {
        n_intervals *= 2;
        grows = true;
      }
    }

    Index<dim> extent;
    extent.fill(n_parts + 1);
    if (side >= 0)
      extent[side / 2] = 1;
    places.reserve(product(extent));
    for_each_index(Index<dim>{}, extent, [&](const Index<dim> &index) {
      Position<dim> reference;
      for (int d = 0; d < dim; ++d)
        reference[d] = extent[d] == 1 ? side % 2 : 1. * index[d] / n_parts;
      places.push_back(to_position(shape.origin + shape.offset(reference)));
    });
  }

  /// Raises each of the `n` numbers `bends` to the second differences of its component among the
  /// `values` at one time, over all distances up to the whole cell.
  void bend_in_space(const double *values, const int n, double *bends) const
  {
    const auto n_places = static_cast<int>(places.size());
    for (int l = 0, stride = 1; l < n_directions; ++l, stride *= n_parts + 1)
      for (int layer = 0; layer < n_places; layer += stride * (n_parts + 1))
        for (int step = 1; 2 * step <= n_parts; step *= 2)
          bend(values + (layer + step * stride) * n, (n_parts + 1 - 2 * step) * stride,
               step * stride, n, 1., bends);
  }

  /// The same for the values at the first `n_times` times, up to a duration of so many `intervals`.
  void bend_in_time(const double *values, const int n_times, const double intervals, const int n,
                    double *bends) const
  {
    const auto stride = static_cast<int>(places.size());
    for (int step = 1; 2 * step < n_times && (step == 1 || 2 * step <= intervals); step *= 2) {
      // The longest difference is scaled to the duration, as for a parabola.
      const bool is_last = 4 * step >= n_times || 4 * step > intervals;
      const double stretch = is_last ? std::min(0.5 * intervals / step, most_stretch) : 1.;
      bend(values + step * stride * n, (n_times - 2 * step) * stride, step * stride, n,
           stretch * stretch, bends);
    }
  }

  std::vector<Position<dim>> places;
  int n_intervals;

private:
  static constexpr int fewest_intervals = 16;
  static constexpr double most_stretch = 4.;

  /// The indicator subtracts the average, which for a parabola gives this share of the difference.
  static constexpr double against_average = 2. / 3.;

  static void bend(const double *values, const int length, const int step, const int n,
                   const double factor, double *bends)
  {
    for (int c = 0; c < n; ++c) {
      double largest = 0.;
      for (const double *q = values + c; q < values + length * n; q += n)
        largest = std::max(largest, std::abs((q[-step * n] - *q) + (q[step * n] - *q)));
      bends[c] = std::max(bends[c], against_average * factor * largest);
    }
  }

  int n_directions;
  int n_parts = 2;
};
} // namespace ActiveFlux::internal
