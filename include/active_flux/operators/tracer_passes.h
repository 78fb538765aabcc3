#pragma once

#include <active_flux/grids/grid.h>
#include <active_flux/numerics/parabola.h>
#include <active_flux/operators/safeguard/correction.h>
#include <active_flux/operators/tracers.h>

namespace ActiveFlux::internal
{
/// The loops of one stage for one tracer. The grid has states of one component.
template <class Grid>
class TracerPasses
{
  static constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using Vector = typename Grid::Vector;
  using States = typename Grid::States;
  using Numbers = typename Grid::Numbers;
  using Component = typename Grid::Component;

public:
  TracerPasses(const Grid &grid, const Workspace<dim> &work, const Stage &stage, const int number,
               const typename Tracers<dim>::Own &own, const typename Tracers<dim>::Shared &shared)
      : grid(grid), work(work), stage(stage), number(number), own(own), shared(shared),
        bounds(stage.tracer_bounds[number]), old_tracer(stage.old_tracers[number]),
        new_tracer(stage.new_tracers[number]), c(own.concentration), fluxes(own.fluxes),
        old_density(stage.old_values.component(0)), new_density(stage.new_values.component(0)),
        cell_trouble(own.cell_trouble)
  {}

  /// Finds the old concentration at the points, in the cells and at their centres.
  void reconstruct() const
  {
    grid.for_each_point([*this](const auto &point, const auto &) {
      c.set(point, concentration(old_tracer[point], old_density[point], bounds));
    });
    const Numbers centres(own.centres);
    grid.for_each_cell([*this, centres](const auto &cell) {
      const Number mean = concentration(old_tracer[cell], old_density[cell], bounds);
      Number mass = old_density[cell];
      Number excess(0.);
      grid.for_each_point_of(cell, [&](const auto &point, const Number &weight) {
        mass -= weight * old_density[point];
        excess += weight * old_density[point] * (c[point] - mean);
      });
      c.set(cell, mean);
      centres.set(cell, select(mass > tuning::least_centre_mass * old_density[cell],
                               mean - excess / mass, mean));
    });
    work.grid->share(own.concentration);
    work.grid->share_centres(own.concentration, own.centres);
    work.boundary->continue_scalars(own.concentration);
    work.boundary->continue_scalar_centres(own.centres, own.concentration);
  }

  /// The points get what the tracer gains beyond the old concentration times the new density, and
  /// the faces what flows beyond the concentration at the midpoint times the mass.
  void propose() const
  {
    const Numbers trouble(own.trouble);
    grid.for_each_stencil(
        States(own.concentration), States(own.centres), [*this, trouble](const auto &point) {
          const auto &place = point.place;
          const Number here = point.value[0];
          const Vector momentum = this->momentum_at(place);
          State rate =
              -point.divergence([&](const State &q) { return carry(momentum, q[0] - here); });
          point.for_each_kink([&](const auto &normal, const State &jump) {
            rate += abs(dot(momentum, normal)) * jump;
          });
          Number gain = stage.length * rate[0];
          for (const Stage::Earlier &earlier : stage.earlier)
            gain += earlier.weight * (Numbers(earlier.tracers[number])[place] -
                                      here * Component(earlier.values.component(0))[place]);
          new_tracer.set(place, gain);
          if constexpr (std::decay_t<decltype(point)>::is_face) {
            fluxes.set(place, point.face_mean([&](const auto &node) {
              return carry(this->momentum_at(node), c[node] - here);
            })[0]);
            if (stage.is_sensed)
              trouble.set(place, this->sense(point.profile(), momentum));
          }
        });
    work.boundary->for_each_exit([&](const auto &exit, const Values<dim> &outward) {
      const int slot = exit.nodes[0];
      const auto momentum = Values<dim>::from([&](int d) { return stage.old_values(slot, 1 + d); });
      stage.new_tracers[number](slot, 0) -= stage.length * (1. - DampingWeights::fourth_share) *
                                            std::max(dot(momentum, outward), 0.) *
                                            exit_slope<1>(exit, own.concentration, own.centres)[0];
    });
  }

  /// Completes the fluxes, and turns the gains of the points into new concentrations.
  void complete() const
  {
    const Component mass_fluxes(work.fluxes.component(0));
    work.boundary->clear_walls(own.fluxes);
    grid.for_each_face([*this, mass_fluxes](const auto &face) {
      fluxes.set(face.place, fluxes[face.place] + mass_fluxes[face.place] * c[face.place]);
    });
    grid.for_each_point([*this](const auto &point, const auto &) {
      new_tracer.set(point, c[point] + concentration(new_tracer[point], new_density[point]));
    });
    work.grid->constrain(stage.new_tracers[number], {});
  }

  /// For the end of a step, whose points hold the tracer itself.
  void read_new_concentrations() const
  {
    grid.for_each_point([*this](const auto &point, const auto &) {
      new_tracer.set(point, concentration(new_tracer[point], new_density[point]));
    });
  }

  /// The flux correction of Zalesak (1979), on top of the upwind concentration. A troubled cell
  /// stays within the range of its neighbours, and any other within the bounds.
  void limit_fluxes(const Array &mass) const
  {
    work.boundary->clear_faces(own.trouble);
    work.boundary->place_beyond(own.concentration, stage.prescribed_during,
                                stage.old_values.n_components + number);
    const Component mass_fluxes(mass.component(0));
    const Numbers safe(shared.safe_fluxes), gains(shared.gains), losses(shared.losses),
        trouble(own.trouble);
    grid.for_each_face([*this, mass_fluxes, safe](const auto &face) {
      safe.set(face.place, upwind_flux(mass_fluxes[face.place], c, face));
    });
    work.grid->join_corrections(own.fluxes, shared.safe_fluxes, work.cancelled);
    grid.for_each_cell([*this, mass_fluxes, safe, gains, losses, trouble](const auto &cell) {
      Number density = old_density[cell], tracer = old_tracer[cell];
      Number lower = c[cell], upper = lower, found(Trouble::none);
      GainsAndLosses<Number> sums;
      grid.for_each_side(cell, [&](const auto &side) {
        const Number weight = stage.dt * side.weight;
        density -= weight * mass_fluxes[side.face];
        tracer -= weight * safe[side.face];
        add_correction<Grid>(sums, work, side, stage.dt, fluxes[side.face] - safe[side.face]);
        const auto counts = abs(weight) > Number(0.);
        lower = select(counts, min(lower, c[side.neighbour]), lower);
        upper = select(counts, max(upper, c[side.neighbour]), upper);
        found = select(counts, max(found, trouble[side.face]), found);
      });
      const auto is_troubled = found > Number(Trouble::none);
      const auto fraction = [&](const Number &room, const Number &wanted) {
        return select(wanted <= room, Number(1.),
                      select(room > Number(0.), tuning::bound_share * room / wanted, Number(0.)));
      };
      gains.set(
          cell,
          fraction(select(is_troubled, min(upper, bounds.upper), bounds.upper) * density - tracer,
                   sums.gains));
      losses.set(
          cell,
          fraction(tracer - select(is_troubled, max(lower, bounds.lower), bounds.lower) * density,
                   -sums.losses));
      cell_trouble.set(cell, found);
    });
    correct_fluxes(grid, work, States(own.fluxes), States(shared.safe_fluxes), shared.gains,
                   shared.losses);
  }

  void update_averages() const
  {
    work.grid->join_faces(own.fluxes);
    grid.for_each_cell([*this](const auto &cell) {
      Number change = -stage.length * grid.divergence(States(own.fluxes), cell)[0];
      for (const Stage::Earlier &earlier : stage.earlier)
        change += earlier.weight * (Numbers(earlier.tracers[number])[cell] - old_tracer[cell]);
      new_tracer.set(cell, old_tracer[cell] + change);
    });
  }

  /// Holds the concentrations of the points within the bounds, and beside troubled cells between
  /// the new averages.
  void limit_points() const
  {
    grid.for_each_cell([*this](const auto &cell) {
      c.set(cell, concentration(new_tracer[cell], new_density[cell], bounds));
    });
    work.share_cell_numbers(own.concentration);
    work.share_cell_numbers(own.cell_trouble);
    for_each_point_with_cells(grid, [*this](const auto &point, const auto &for_each_cell) {
      this->limit_point(point, for_each_cell);
    });
  }

  /// Turns the concentrations of the points into the tracer.
  void weigh_points() const
  {
    grid.for_each_point([*this](const auto &point, const auto &) {
      new_tracer.set(point, new_tracer[point] * new_density[point]);
    });
  }

private:
  template <class Place>
  Vector momentum_at(const Place &point) const
  {
    return Vector::from([&](int d) { return Component(stage.old_values.component(1 + d))[point]; });
  }

  static std::array<State, dim> carry(const Vector &momentum, const Number &x)
  {
    std::array<State, dim> flux;
    unroll<dim>([&](const int d) { flux[d] = {momentum[d] * x}; });
    return flux;
  }

  Number sense(const FaceProfile<State, Vector> &profile, const Vector &momentum) const
  {
    const int component = stage.old_values.n_components + number;
    const double range = std::max(stage.highest[component] - stage.lowest[component], 0.);
    const Number kink = abs(profile.kink[0]);
    const State across = variation(profile.across);
    return select(kink > tuning::tracer_kink_share * across[0] + tuning::noise_share<dim> * range &&
                      kink > tuning::slope_share * profile.change_along(across)[0] &&
                      crosses_face(momentum, profile.normal),
                  Number(Trouble::all_waves), Number(Trouble::none));
  }

  template <class Place, class Cells>
  void limit_point(const Place &point, const Cells &for_each_cell) const
  {
    Number lower(infinity), upper(-infinity), found(Trouble::none);
    for_each_cell([&](const auto &cell) {
      lower = min(lower, c[cell]);
      upper = max(upper, c[cell]);
      found = max(found, cell_trouble[cell]);
    });
    const Number proposed = new_tracer[point];
    const auto is_troubled = found > Number(Trouble::none) || !is_finite(proposed);
    const Number value = select(
        is_troubled, median(select(is_finite(proposed), proposed, lower), lower, upper), proposed);
    new_tracer.set(point, median(value, Number(bounds.lower), Number(bounds.upper)));
  }

  Grid grid;
  const Workspace<dim> &work;
  const Stage &stage;
  int number;
  const typename Tracers<dim>::Own &own;
  const typename Tracers<dim>::Shared &shared;
  Range bounds;
  Numbers old_tracer, new_tracer, c, fluxes;
  Component old_density, new_density;
  Numbers cell_trouble;
};
} // namespace ActiveFlux::internal
