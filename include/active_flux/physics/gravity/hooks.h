#pragma once

#include <active_flux/physics/gravity/module.h>
#include <active_flux/physics/gravity/potential_hooks.h>

namespace ActiveFlux::internal
{
struct GravityArrays : PotentialArrays
{
  using PotentialArrays::PotentialArrays;

  Array tilt_energy; ///< See GravityHooks::tilt_energy.

  /// On a box with levels, GravityHooks::lifting for the two cells of each face.
  std::array<Array, 2> liftings;
};

/// The parts of a stage for a gas under gravity; see operators/hooks.h and doc/balance.md.
template <class Law, class Grid>
class GravityHooks : public PotentialHooks<Law, Grid>
{
  using Base = PotentialHooks<Law, Grid>;
  using Base::law, Base::grid, Base::work, Base::stage, Base::u, Base::given;
  using typename Base::Number, typename Base::State, typename Base::Vector,
      typename Base::BothCells;
  static constexpr int dim = Grid::dimension;
  static constexpr int energy = Law::energy_component;

public:
  using Base::Base;

  static void allocate(Workspace<dim> &work, const Scheme & /*scheme*/)
  {
    auto own = std::make_unique<GravityArrays>(work);
    if (energy > 0)
      own->tilt_energy = work.grid->allocate(GridStorage<dim>::Places::cells, 1);
    if (energy > 0 && own->has_levels)
      own->liftings = PotentialArrays::for_both_cells(work);
    work.module_arrays = std::move(own);
  }

  /// Notes what the tilt energy would be if the stage only mixed its values.
  void begin_stage() const
  {
    if constexpr (energy > 0)
      grid.for_each_cell([*this, noted = noted_energy()](const auto &cell) {
        const Number old = this->tilt_energy(this->stage.old_values, cell);
        Number sum = old;
        for (const Stage::Earlier &earlier : this->stage.earlier)
          sum += earlier.weight * (this->tilt_energy(earlier.values, cell) - old);
        noted.set(cell, sum);
      });
  }

  void advance_averages(const bool limits) const
  {
    const auto &liftings = static_cast<GravityArrays &>(*work.module_arrays).liftings;
    if (this->has_levels)
      this->join_at_faces(Base::arrays(work).thrusts,
                          [*this](const auto &face, int s) { return this->rest_thrust(face, s); });
    if (this->has_levels && energy > 0)
      this->join_at_faces(liftings, [*this](const auto &face, const int s) {
        return this->lifting(face.place, face.cells[s]);
      });
    grid.for_each_cell([*this, limits, joined = BothCells(liftings)](const auto &cell) {
      this->advance(cell, limits, joined);
    });
  }

  /// The gas pays for the tilt energy that the stage has added.
  void finish_transport() const
  {
    // Where levels meet, the finer one has the true points.
    if (energy > 0 && this->has_levels)
      work.grid->share(stage.new_values);
    if constexpr (energy > 0)
      grid.for_each_cell([*this, noted = noted_energy(),
                          values = stage.new_values](const auto &cell) {
        const State q = this->u.new_values[cell];
        const State change = (noted[cell] - this->tilt_energy(values, cell)) * State::unit(energy);
        this->u.new_values.set(cell, this->law.afforded(q, q + change));
      });
  }

private:
  typename Grid::Numbers noted_energy() const
  {
    return typename Grid::Numbers(static_cast<GravityArrays &>(*work.module_arrays).tilt_energy);
  }

  template <class Place>
  void advance(const Place &cell, const bool limits, const BothCells &liftings) const
  {
    const Vector force = this->force_on(cell, limits, [&](const auto &side, const Number &usual) {
      return this->has_levels ? this->thrusts[side] : usual;
    });
    State rate = State::zero();
    unroll<dim>([&](const int d) { rate[1 + d] = force[d]; });
    if constexpr (energy > 0)
      grid.for_each_side(cell, [&](const auto &side) {
        rate[energy] -=
            side.weight * (this->has_levels ? liftings[side] : lifting(side.face, cell));
      });
    u.advance(cell, u.old_values[cell], rate - grid.divergence(u.fluxes, cell));

    if constexpr (energy > 0) {
      const State after = u.new_values[cell];
      const State before = after - Number(stage.length) * rate;
      if (any(law.cools_too_much(before, after)))
        u.new_values.set(cell, select(is_brief_fall(cell), law.afforded(before, after), after));
    }
  }

  /// The work per area and time that lifts the mass from a cell to one of its faces.
  template <class Face, class Place>
  Number lifting(const Face &face, const Place &cell) const
  {
    return u.fluxes[face][0] * rise_to(face, cell);
  }

  /// How much higher the potential is at a point than in a cell.
  template <class Point, class Place>
  Number rise_to(const Point &point, const Place &cell) const
  {
    return law.potential(given[point]) - law.potential(given[cell]);
  }

  template <class Place>
  Mask<Number> is_brief_fall(const Place &cell) const
  {
    Number sum(0.); // About g / h.
    grid.for_each_side(cell, [&](const auto &side) {
      sum += side.weight * side.weight * abs(rise_to(side.face, cell));
    });
    return (u.dt * u.dt) * sum < Number(tuning::longest_cold_fall * tuning::longest_cold_fall);
  }

  /// The potential energy of a cell beyond that of its average, which comes from the slope of the
  /// density.
  template <class Place>
  Number tilt_energy(const Array &values, const Place &cell) const
  {
    const typename Grid::Component density(values.component(0));
    Number sum(0.);
    grid.for_each_point_of(cell, [&](const auto &point, const Number &weight) {
      sum += weight * (density[point] - density[cell]) * rise_to(point, cell);
    });
    return sum;
  }
};
} // namespace ActiveFlux::internal
