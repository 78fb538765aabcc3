#include <active_flux/discretization/cell_mean.h>
#include <active_flux/discretization/sample.h>

#include <cmath>

namespace ActiveFlux
{
namespace
{
/// A distance that is negligible for the mesh, yet larger than the rounding error of a position.
template <int dim>
double tiny_distance(const internal::Box<dim> &box)
{
  double largest = 0.;
  for (const auto &lines : box.lines)
    largest = std::max({largest, std::abs(lines.front()), std::abs(lines.back())});
  return 32. * std::numeric_limits<double>::epsilon() * largest;
}

/// Directions to the sides of a point. In 2D they avoid the axes and the diagonals, along which
/// jumps often run, and the set has all symmetries of the square.
template <int dim>
std::vector<Position<dim>> sides()
{
  if constexpr (dim == 1)
    return {{-1.}, {1.}};
  else
    return {{1., 2.}, {-1., -2.}, {2., 1.}, {-2., -1.}, {-1., 2.}, {1., -2.}, {-2., 1.}, {2., -1.}};
}

/// The mean of a power of two of states, exactly their value if all are equal.
Components pairwise_mean(const Components *states, const std::size_t n)
{
  if (n == 1)
    return states[0];
  Components mean;
  internal::add(mean, 0.5, pairwise_mean(states, n / 2));
  internal::add(mean, 0.5, pairwise_mean(states + n / 2, n / 2));
  return mean;
}
} // namespace

template <int dim>
Range sample(const Layout<dim> &layout, const Field<dim> &field, double *state,
             const std::array<bool, std::size_t{dim}> &periodic)
{
  const internal::Box<dim> &box = layout.box;
  Range range;
  const auto value_at = [&](Position<dim> x) {
    for (int d = 0; d < dim; ++d) {
      const double lower = box.lines[d].front();
      const double upper = box.lines[d].back();
      if (x[d] < lower)
        x[d] = periodic[d] ? upper - (lower - x[d]) : lower + (lower - x[d]);
      else if (x[d] > upper)
        x[d] = periodic[d] ? lower + (x[d] - upper) : upper - (x[d] - upper);
    }
    Components q = field(x);
    range.include(q[0]);
    return q;
  };

  const double tiny = tiny_distance(box);
  const std::vector<Position<dim>> directions = sides<dim>();
  std::vector<Components> around(directions.size());
  Components scale(layout.n_components, 0.);
  for (std::size_t p = 0; p < layout.n_points(); ++p) {
    for (std::size_t s = 0; s < directions.size(); ++s) {
      Position<dim> x = layout.points[p];
      for (int d = 0; d < dim; ++d)
        x[d] += tiny * directions[s][d];
      around[s] = value_at(x);
    }
    const Components q = pairwise_mean(around.data(), around.size());
    layout.write(state, layout.point(p), q);
    for (int c = 0; c < layout.n_components; ++c)
      scale[c] = std::max(scale[c], 0.01 * std::abs(q[c]));
  }

  const double inset = tiny / box.shortest_edge();
  std::size_t k = 0;
  const auto sample_cell = [&](const internal::Index<dim> &index) {
    const Field<dim> on_unit_cell = [&](Position<dim> x) {
      for (int d = 0; d < dim; ++d)
        x[d] = box.lines[d][index[d]] + x[d] * box.widths[d][index[d]];
      return value_at(x);
    };
    layout.write(state, layout.average(k++),
                 internal::unit_cell_mean<dim>(on_unit_cell, inset, scale));
  };
  internal::for_each_index(internal::Index<dim>{}, box.extent(internal::cell_kind<dim>),
                           sample_cell);
  return range;
}

template Range sample<1>(const Layout<1> &, const Field<1> &, double *,
                         const std::array<bool, 1> &);
template Range sample<2>(const Layout<2> &, const Field<2> &, double *,
                         const std::array<bool, 2> &);
} // namespace ActiveFlux
