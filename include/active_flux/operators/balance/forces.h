#pragma once

#include <active_flux/operators/given.h>

/// What the potential of a balanced law does to the averages; see doc/balance.md.
namespace ActiveFlux::internal
{
/// Advances the average of a cell under it. The fluxes are those of `flux_around` the
/// midpoints of the faces, and this turns them into those around the average. `limits` tells
/// whether the safeguard has acted.
template <class Law, class Grid>
class Forces
{
  static constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using Vector = typename Grid::Vector;
  using Numbers = typename Grid::Numbers;

public:
  Forces(const Law &law, const Grid &grid, const Workspace<dim> &work, const Stage &stage,
         const bool limits)
      : law(law), grid(grid), u(work, stage), given(work.given), gradients(work.given.gradients),
        moments(work.given.moments), thrusts{Numbers(work.given.thrusts[0]),
                                             Numbers(work.given.thrusts[1])},
        limits(limits)
  {}

  template <class Place>
  void advance(const Place &cell) const
  {
    const State rate = rate_at(cell);
    u.advance(cell, u.old_values[cell], rate - grid.divergence(u.fluxes, cell));
    if constexpr (has_energy<Law>) {
      const State after = u.new_values[cell];
      const State before = after - Number(u.stage.length) * rate;
      u.new_values.set(cell, select(is_brief_fall(cell), law.afforded(before, after), after));
    }
  }

private:
  template <class Place>
  Mask<Number> is_brief_fall(const Place &cell) const
  {
    Number sum(0.); // About g / h.
    grid.for_each_side(cell, [&](const auto &side) {
      sum += side.weight * side.weight *
             abs(law.potential(given[side.face]) - law.potential(given[cell]));
    });
    return (u.dt * u.dt) * sum < Number(tuning::longest_cold_fall * tuning::longest_cold_fall);
  }

  template <class Place>
  State rate_at(const Place &cell) const
  {
    const State q = u.old_values[cell];
    const auto fields = given[cell];
    const auto excess_density = [&](const auto &point) {
      return (u.old_values[point][0] - q[0]) - law.background(given[point] - fields)[0];
    };
    Vector force = Vector::zero();
    Vector weight = Vector::zero(); // Of the excess density.
    Number work(0.);
    grid.for_each_side(cell, [&](const auto &side) {
      const auto there = given[side.face];
      Number thrust = law.rest_pressure(q, fields, there);
      if (has_shores<Law> && limits)
        thrust = select(
            given.is_shallow(cell) || given.is_shallow(side.neighbour),
            select(side.weight > Number(0.), thrusts[0][side.face], thrusts[1][side.face]), thrust);
      force += (abs(side.weight) * thrust) * side.normal;
      if constexpr (dim > 1)
        weight -= (side.weight * excess_density(side.face)) * moments[side.face];
      work += side.weight * u.fluxes[side.face][0] * (law.potential(there) - law.potential(fields));
    });

    // The excess has no mean, so only the variation of the gradient over the cell counts.
    Vector gradient = Vector::zero();
    Number excess(0.);
    Number share(0.);
    grid.for_each_point_of(cell, [&](const auto &point, const Number &w) {
      weight += (w * excess_density(point)) * gradients[point];
      gradient += w * gradients[point];
      excess += w * excess_density(point);
      share += w;
    });
    weight -= (excess / share) * gradient;
    force -= limits ? select(u.compression[cell] >= Number(0.), Vector::zero(), weight) : weight;
    return State::from([&](const int c) {
      return c == 0 ? Number(0.) : c <= dim ? force[c - 1] : -work;
    });
  }

  const Law &law;
  Grid grid;
  Fields<Grid> u;
  Given<Law, Grid> given;
  typename Grid::template StatesOf<dim> gradients, moments;
  std::array<Numbers, 2> thrusts;
  bool limits;
};

/// The potential energy of a cell beyond that of its average, which comes from the slope of the
/// density.
template <class Law, class Grid, class Place>
auto tilt_energy(const Law &law, const Grid &grid, const Given<Law, Grid> &given,
                 const Array &values, const Place &cell)
{
  using Number = typename Grid::Number;
  const typename Grid::Component density(values.component(0));
  Number sum(0.);
  grid.for_each_point_of(cell, [&](const auto &point, const Number &weight) {
    sum += weight * (density[point] - density[cell]) *
           (law.potential(given[point]) - law.potential(given[cell]));
  });
  return sum;
}

/// Notes what that would be if a stage only mixed its values. It may overwrite them.
template <class Law, class Grid>
void note_tilt_energy(const Law &law, const Grid &grid, const Workspace<Grid::dimension> &work,
                      const Stage &stage)
{
  const Given<Law, Grid> given(work.given);
  const typename Grid::Numbers noted(work.given.tilt_energy);
  grid.for_each_cell([=, &law, &stage](const auto &cell) {
    const auto old = tilt_energy(law, grid, given, stage.old_values, cell);
    auto sum = old;
    for (const Stage::Earlier &earlier : stage.earlier)
      sum += earlier.weight * (tilt_energy(law, grid, given, earlier.values, cell) - old);
    noted.set(cell, sum);
  });
}

/// The gas pays for what the stage has added to it.
template <class Law, class Grid>
void settle_tilt_energy(const Law &law, const Grid &grid, const Workspace<Grid::dimension> &work,
                        const Stage &stage)
{
  using State = typename Grid::State;
  const Fields<Grid> u(work, stage);
  const Given<Law, Grid> given(work.given);
  const typename Grid::Numbers noted(work.given.tilt_energy);
  grid.for_each_cell([=, &law, values = stage.new_values](const auto &cell) {
    const State q = u.new_values[cell];
    const State change =
        (noted[cell] - tilt_energy(law, grid, given, values, cell)) * State::unit(State::size - 1);
    u.new_values.set(cell, law.afforded(q, q + change));
  });
}
} // namespace ActiveFlux::internal
