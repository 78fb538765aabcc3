#pragma once

#include <active_flux/operators/hooks.h>

/// With the radius r = x and its power m in the volume, the law is
///
///     q_t + r^-m (r^m f_x)_x + (f_y)_y = (m / r) p e,
///
/// where p is the pressure, and e is one in the radial momentum and zero elsewhere. The fluxes take
/// the left side through true areas and volumes. These functions add the rest.
namespace ActiveFlux::internal
{
/// The term p e.
template <class Law>
class HoopStress
{
public:
  explicit HoopStress(const Law &law) : law(law) {}

  template <class State>
  State operator()([[maybe_unused]] const State &q) const
  {
    if constexpr (has_pressure<Law>)
      return part_of(State::all_equal(law.static_pressure(q)));
    else
      return State::zero();
  }

  /// A flux without all but its radial momentum.
  template <class State>
  State part_of(const State &flux) const
  {
    using Number = typename State::value_type;
    return State::from([&](const int c) { return c == momentum ? flux[c] : Number(0.); });
  }

private:
  const Law &law;
  int momentum = find_momentum();

  static int find_momentum()
  {
    static const int component = first_vector_component(Law::conserved_variables());
    return component;
  }
};

/// The points have taken the derivatives of a planar flow. On the axis, the stencils have the limit
/// of this term.
template <class Law, class Grid>
void spread_points(const Law &law, const Grid &grid, const Workspace<Grid::dimension> &work,
                   const Stage &stage)
{
  const Fields<Grid> u(work, stage);
  const Given<Law, Grid> given(work.given);
  const HoopStress hoop(law);
  grid.for_each_point([=, &law, length = stage.length](const auto &point, const auto &) {
    const auto q = u.old_values[point];
    u.new_values.set(point,
                     u.new_values[point] - length * grid.spreading(point) *
                                               (law_at(law, given[point]).flux(q)[0] - hoop(q)));
  });
}

/// The pressure of the average acts on the very areas that the faces have, which keeps a gas at
/// rest. Its variation over the cell counts where no limiter acts. The axis has no area with which
/// to stop a flow that runs into it, so a troubled cell there takes the pressure of that wall,
/// less the part of it that holds the weight of the fluid.
template <class Law, class Grid>
void add_hoop_stress(const Law &law, const Grid &grid, Workspace<Grid::dimension> &work,
                     const Stage &stage, const bool was_limited)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  const Fields<Grid> u(work, stage);
  const Given<Law, Grid> given(work.given);
  const HoopStress hoop(law);
  const HooksOf<Law, Grid> hooks(law, grid, work, stage);
  grid.for_each_cell([=, &law, length = stage.length](const auto &cell) {
    const State centre = u.centres[cell];
    const auto is_troubled =
        was_limited ? limits_all_waves(u.compression[cell]) : Mask<Number>(false);
    State stress = hoop(u.old_values[cell]);
    const auto at = [&](const State &q, const auto &fields) {
      return hoop(q) - hoop.part_of(State::all_equal(hooks.counted_stress(cell, fields)));
    };
    const State variation = select(
        is_troubled || !is_finite_and_admissible(law, centre), State::zero(),
        grid.hoop_excess([&](const auto &point) { return at(u.old_values[point], given[point]); },
                         at(centre, given.at_centre(cell)), stress, cell));
    Number widening(0.);
    grid.for_each_side(cell, [&](const auto &side) {
      widening += abs(side.weight) * side.normal[0];
      if (any(is_troubled))
        stress = select(
            is_troubled && grid.is_on_axis(side.face),
            -hoop.part_of(u.fluxes[side.face] + State::all_equal(hooks.counted_thrust(cell, side))),
            stress);
    });
    u.new_values.set(cell, u.new_values[cell] + Number(length) * (widening * stress + variation));
  });
}
} // namespace ActiveFlux::internal
