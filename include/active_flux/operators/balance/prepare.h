#pragma once

#include <active_flux/operators/reconstruction.h>

/// What is computed once from the given fields, whenever they have changed.
namespace ActiveFlux::internal
{
/// A number times the identity, as a flux whose divergence is the gradient.
template <int dim, class Number>
std::array<Values<dim, Number>, dim> times_identity(const Number &x)
{
  std::array<Values<dim, Number>, dim> rows;
  unroll<dim>([&](const int d) {
    rows[d] = Values<dim, Number>::from([&](const int e) { return e == d ? x : Number(0.); });
  });
  return rows;
}

template <class Law, class Grid>
void differentiate_potential(const Law &law, const Grid &grid,
                             const Workspace<Grid::dimension> &work)
{
  constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  const Given<Law, Grid> given(work.given);
  const typename Grid::template StatesOf<dim> gradients(work.given.gradients),
      moments(work.given.moments);
  const typename Grid::template StatesOf<dim> least_damping(work.given.least_damping);
  grid.for_each_stencil(given.values, given.centres, [=, &law](const auto &point) {
    const auto excess = [&](const auto &fields) {
      return times_identity<dim>(law.potential(fields) - law.potential(point.value));
    };
    gradients.set(point.place, point.divergence(excess));
    least_damping.set(point.place, Values<dim, Number>::all_equal(Number(1.)));
    if constexpr (std::decay_t<decltype(point)>::is_face)
      moments.set(point.place,
                  point.face_mean([&](const auto &node) { return excess(given[node]); }));
  });
  work.grid->constrain(work.given.gradients, {});
}

template <class Law, class Grid>
void measure_relief(const Grid &grid, const Workspace<Grid::dimension> &work)
{
  using Number = typename Grid::Number;
  const Given<Law, Grid> given(work.given);
  const typename Grid::Numbers relief(work.given.relief);
  grid.for_each_cell([=](const auto &cell) {
    Number largest(0.);
    grid.for_each_point_of(cell, [&](const auto &point, const Number &) {
      largest = max(largest, abs(given[point][0] - given[cell][0]));
    });
    // Beside finer cells, a cell has more faces than its own points show.
    grid.for_each_side(cell, [&](const auto &side) {
      largest = max(largest, select(abs(side.weight) > Number(0.),
                                    abs(given[side.face][0] - given[cell][0]), Number(0.)));
    });
    relief.set(cell, largest);
  });
}

/// For advection. Returns the range of the rates at which the cells of this rank would change a
/// one.
template <class Law, class Grid>
Range find_crossing_speeds(const Law &law, const Grid &grid, const Workspace<Grid::dimension> &work)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  const Given<Law, Grid> given(work.given);
  const typename Grid::States speeds(work.given.crossing_speeds);
  grid.template for_each_stencil<true>(given.values, given.centres, [=, &law](const auto &face) {
    speeds.set(face.place, face.face_mean([&](const auto &node) {
      return law.flux(State::unit(0), given[node]);
    }));
  });
  work.boundary->seal_walls(work.given.crossing_speeds);
  std::atomic<double> gain = 0., loss = 0.;
  grid.for_each_cell([=, &gain, &loss](const auto &cell, const Mask<Number> &in_use) {
    const Number rate = select(in_use, grid.divergence(speeds, cell)[0], Number(0.));
    raise_to(gain, largest_lane(-rate));
    raise_to(loss, largest_lane(rate));
  });
  return {-loss, gain};
}

/// Completes the fields, which have been loaded or evaluated at the places of this rank. Returns
/// what `find_crossing_speeds` does, or nothing.
template <class Law, class Grid>
Range prepare_fields(const Law &law, const Grid &wide_grid, const Workspace<Grid::dimension> &work)
{
  const Grid grid = wide_grid.narrow();
  const auto &boundary = *work.boundary;
  const GivenArrays &given = work.given;
  work.grid->share(given.values);
  boundary.continue_scalars(given.values);
  find_field_centres<Law>(grid, work);
  if constexpr (is_balanced<Law>) {
    boundary.continue_slopes(given.values, given.centres);
    differentiate_potential(law, grid, work);
    boundary.continue_scalars(given.values);
    boundary.continue_scalar_centres(given.centres, given.values);
    boundary.clear_where_sloping(given.least_damping);
  }
  if constexpr (has_shores<Law>)
    measure_relief<Law>(grid, work);
  if constexpr (Law::is_scalar_law)
    return find_crossing_speeds(law, grid, work);
  else
    return {};
}
} // namespace ActiveFlux::internal
