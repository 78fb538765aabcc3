#pragma once

#include <active_flux/operators/sources.h>
#include <active_flux/physics/water/face_hooks.h>
#include <active_flux/physics/water/friction.h>
#include <active_flux/physics/water/module.h>

namespace ActiveFlux::internal
{
/// The parts of a stage for water on terrain; see operators/hooks.h and doc/balance.md. The module
/// owns the *shallow* cells, whose bed is too rough for a parabola to describe the depth. There the
/// averages alone are advanced, and the points follow them. This class updates both, and its bases
/// do what comes before.
template <class Law, class Grid>
class ShoreHooks : public ShoreFaceHooks<Law, Grid>
{
  using Base = ShoreFaceHooks<Law, Grid>;
  using Base::arrays, Base::shore, Base::tilts;
  using Base::law, Base::grid, Base::work, Base::stage, Base::u, Base::given;
  using typename Base::Number, typename Base::State, typename Base::Vector;

public:
  using Base::Base, Base::owns;

  void advance_averages(const bool limits) const
  {
    if (this->has_levels)
      this->join_at_faces(arrays(work).thrusts, [*this, limits](const auto &face, const int s) {
        const Number usual = this->rest_thrust(face, s);
        return limits ? select(this->is_at_shore(face), this->thrusts.of[s][face.place], usual)
                      : usual;
      });
    grid.for_each_cell([*this, limits](const auto &cell) { this->advance(cell, limits); });
  }

  template <class Place, class Side>
  Number counted_thrust(const Place &cell, const Side &side) const
  {
    return thrust_at(cell, side, Base::counted_thrust(cell, side));
  }

  template <class Place, class Cells>
  Mask<Number> set_own_point(const Place &point, const Cells &for_each_cell) const
  {
    Mask<Number> is_owned(false), was_wet(false);
    for_each_cell([&](const auto &cell, const Number &weight) {
      is_owned = is_owned || (weight > Number(0.) && this->owns(cell));
      was_wet = was_wet || (weight > Number(0.) && u.old_values[cell][0] > Number(0.));
    });
    shore.set(point, select(is_owned, Number(1.), Number(0.)));
    if (!any(is_owned))
      return is_owned;
    const auto for_each_column = [&](const auto &f) {
      for_each_cell([&](const auto &cell, const Number &weight) {
        f(WaterColumnAtPoint<State>{u.new_values[cell], given[cell][0] - given[point][0],
                                    tilts[cell], weight});
      });
    };
    // A point gets wet one stage after its cells, as it must where dry land is skipped.
    const State value =
        any(was_wet)
            ? select(was_wet, shore_point<State>(law, for_each_column, u.old_values[point][0]),
                     State::zero())
            : State::zero();
    u.new_values.set(point, select(is_owned, value, u.new_values[point]));
    return is_owned;
  }

  /// Curved walls and hanging nodes have given values to points that the limiter has then skipped.
  void finish_transport() const
  {
    if constexpr (!Grid::is_block)
      grid.for_each_skipped_point(
          [values = u.new_values](const auto &point) { values.set(point, State::zero()); });
  }

  /// Friction.
  void add_own_source(const bool was_limited) const
  {
    if (work.equation.has_module_source)
      add_friction(law, grid, work, stage, was_limited);
  }

private:
  /// That of the shore's flux at a side of a shallow cell, and else the `usual` one.
  template <class Place, class Side>
  Number thrust_at(const Place &cell, const Side &side, const Number &usual) const
  {
    return select(owns(cell) || owns(side.neighbour), this->thrusts[side], usual);
  }

  template <class Place>
  void advance(const Place &cell, const bool limits) const
  {
    const Vector force = this->force_on(cell, limits, [&](const auto &side, const Number &usual) {
      return this->has_levels ? this->thrusts[side]
             : limits         ? this->thrust_at(cell, side, usual)
                              : usual;
    });
    u.advance(cell, u.old_values[cell],
              concatenate(Number(0.), force) - grid.divergence(u.fluxes, cell));
  }
};
} // namespace ActiveFlux::internal
