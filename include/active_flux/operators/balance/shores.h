#pragma once

#include <active_flux/numerics/shore.h>
#include <active_flux/operators/given.h>

/// The part of the safeguard for water on terrain. In a shallow cell no parabola describes the
/// depth, so the averages alone are advanced there, and the points follow them.
namespace ActiveFlux::internal
{
/// Marks the shallow cells. They count as trouble.
template <class Grid>
void find_shallow_cells(const Grid &grid, Workspace<Grid::dimension> &work, const Stage &stage)
{
  using Number = typename Grid::Number;
  const typename Grid::States values(stage.old_values);
  const typename Grid::Numbers relief(work.given.relief), shore(work.given.shore);
  grid.for_each_cell([=, &work](const auto &cell, const Mask<Number> &in_use) {
    const auto is_shallow = tuning::shallow_relief * values[cell][0] <= relief[cell];
    shore.set(cell, select(is_shallow, Number(1.), Number(0.)));
    if (any(in_use && is_shallow))
      set_flag(work.has_troubled_faces);
  });
  work.share_cell_numbers(work.given.shore);
}

template <class Law>
Films films_in(const Law &law, const Stage &stage)
{
  const double deepest = stage.highest[0];
  double discharge = 0.;
  for (int c = 1; c < Law::n_components; ++c)
    discharge = std::max({discharge, -stage.lowest[c], stage.highest[c]});
  return {tuning::film_share * deepest,
          law.sound_speed(deepest) + quotient_or(discharge, deepest, 0.)};
}

/// Sets the fluxes and the thrusts at their faces.
template <class Law, class Grid>
void find_shore_fluxes(const Law &law, const Grid &grid, const Workspace<Grid::dimension> &work,
                       const Stage &stage)
{
  using State = typename Grid::State;
  using Numbers = typename Grid::Numbers;
  const Fields<Grid> u(work, stage);
  const Given<Law, Grid> given(work.given);
  const std::array thrusts = {Numbers(work.given.thrusts[0]), Numbers(work.given.thrusts[1])};
  const Films films = films_in(law, stage);
  grid.for_each_face([=, set = set_of(law, stage.limits)](const auto &face) {
    const auto is_at_shore = given.is_shallow(face.cells[0]) || given.is_shallow(face.cells[1]);
    if (!any(face.in_use && is_at_shore))
      return;
    const auto column = [&](const int s) {
      return WaterColumnAtFace<State>{
          u.old_values[face.cells[s]], given[face.cells[s]][0], u.old_values[face.far_points[s]][0],
          given[face.far_points[s]][0], given.is_shallow(face.cells[s])};
    };
    const ShoreFlux<State> found =
        shore_flux<Law, State>(set, {column(0), column(1)}, face.normal, films);
    u.fluxes.set(face.place, select(is_at_shore, found.flux, u.fluxes[face.place]));
    unroll<2>([&](const int s) { thrusts[s].set(face.place, found.thrusts[s]); });
  });
}

/// Where the scheme of the shores leads water into a cell over a sill, it may leave through an
/// outflow side only as deep as it came. A deeper section would drain or fill the cell, and the new
/// slope would feed the flow. Supercritical water leaves freely.
template <class Law, class Grid>
void narrow_outflows(const Law &law, const Grid &grid, const Workspace<Grid::dimension> &work,
                     const Stage &stage)
{
  constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  if (!work.boundary->has_outflow())
    return;
  const Given<Law, Grid> given(work.given);
  const typename Grid::template StatesOf<dim> sills(work.given.sills);
  grid.for_each_cell([=](const auto &cell) {
    auto sum = Grid::Vector::zero();
    grid.for_each_side(cell, [&](const auto &side) {
      const auto counts = abs(side.weight) > Number(0.) &&
                          (given.is_shallow(cell) || given.is_shallow(side.neighbour));
      const Number sill = max(given[side.neighbour][0] - given[cell][0], Number(0.));
      sum -= select(counts, sill, Number(0.)) * side.normal;
    });
    sills.set(cell, sum);
  });

  work.boundary->for_each_outflow_face([&](const int slot, const auto &face, const auto &outward) {
    const double sill = dot(to_values<dim>(work.given.sills.read(face.inner_cell)), outward);
    const auto q = to_values<dim + 1>(stage.old_values.read(face.inner_cell));
    if (!(sill > 0. && q[0] > tuning::least_carrier))
      return;
    const auto v = law.to_primitive(q).template part<dim>(1);
    const double froude = std::clamp(dot(v, outward) / law.sound_speed(q[0]), 0., 1.);
    const double held = std::min(sill / q[0], 1.) * (1. - froude) * work.fluxes(slot, 0);
    work.fluxes.write(slot, to_components(to_values<dim + 1>(work.fluxes.read(slot)) -
                                          held * concatenate(1., v)));
  });
}

/// Sets the new value of a point if it touches a shallow cell, and returns whether it does.
template <class Law, class Grid, class Place, class Cells>
auto set_shore_point(const Law &law, const Fields<Grid> &u, const Given<Law, Grid> &given,
                     const Place &point, const Cells &for_each_cell)
{
  using Number = typename Grid::Number;
  Mask<Number> is_at_shore(false);
  for_each_cell([&](const auto &cell, const Number &weight) {
    is_at_shore = is_at_shore || (weight > Number(0.) && given.is_shallow(cell));
  });
  given.shore.set(point, select(is_at_shore, Number(1.), Number(0.)));
  if (any(is_at_shore)) {
    ShorePoint<typename Grid::State> shore;
    for_each_cell([&](const auto &cell, const Number &weight) {
      shore.add(u.new_values[cell], given[cell][0] - given[point][0], weight);
    });
    u.new_values.set(point, select(is_at_shore, shore.value(law), u.new_values[point]));
  }
  return is_at_shore;
}
} // namespace ActiveFlux::internal
