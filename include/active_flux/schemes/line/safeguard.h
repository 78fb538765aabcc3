#pragma once

#include <active_flux/numerics/flux_correction.h>
#include <active_flux/numerics/roughness.h>
#include <active_flux/numerics/wave_limiter.h>
#include <active_flux/schemes/line/arrays.h>

namespace ActiveFlux::internal
{
/// Takes the fluxes and new point values that a 1D scheme proposes, limits them, and updates the
/// averages. doc/safeguard.md gives the argument.
template <class Law, class Number>
class LineSafeguard : LineArrays<Values<Law::n_components, Number>>
{
  using State = Values<Law::n_components, Number>;
  using Base = LineArrays<State>;
  using Base::averages, Base::points, Base::new_averages, Base::new_points, Base::fluxes,
      Base::widths, Base::inverse_widths;

public:
  LineSafeguard(const Law &law, Tile<1> &tile, const double dt, const Limits &limits)
      : Base(tile), law(law), set{law, limits}, tile(tile),
        dt(dt), roughness{tile.scratch_numbers(0)},
        fractions{{{tile.scratch_numbers(1)}, {tile.scratch_numbers(2)}}}, marks{tile.marks(0)}
  {}

  void apply()
  {
    const bool is_needed = find_roughness() || set.limits.everywhere;
    tile.place_exterior_states();
    if (is_needed) {
      limit_waves();
      correct_fluxes();
    }
    update_averages<State>(tile, dt);
    if (is_needed)
      limit_points();
  }

private:
  static Values<1, Number> normal() { return {Number(1.)}; }
  FaceSide<State> side(const int i) const { return {set, averages[i], normal()}; }
  Fan<State> fan_at(const int i) const { return {set, side(i - 1), side(i)}; }

  Mask<Number> is_near_roughness(const int i) const
  {
    return roughness[i - 1] + roughness[i] + roughness[i + 1] > Number(0.);
  }

  Mask<Number> is_watched(const int i) const
  {
    return Mask<Number>(set.limits.everywhere) || is_near_roughness(i);
  }

  void mark(const int i, const Mask<Number> &where)
  {
    marks.set(i, select(where, Number(1.), marks[i]));
    tile.has_marks = true;
  }

  ACTIVE_FLUX_KERNEL bool find_roughness()
  {
    const auto noise = noise_levels<Law>();
    Mask<Number> found(false);
    tile.for_each_masked_pack<Number>(4, 4, [&](const int i, const Mask<Number> &is_inside) {
      const auto s = this->template stencil<1>(i);
      const Number h = min(s.widths[0], s.widths[1]);
      const auto slope = [&](const int k) {
        return (h * s.inverse_widths[k]) *
               Parabola<State, Number>::through(s.points[1], s.averages[k], s.points[2 * k]).slope;
      };
      const State nearby = variation(
          std::array{s.points[0], s.averages[0], s.points[1], s.averages[1], s.points[2]});
      const auto rough =
          is_rough(set, slope(0) + slope(1), nearby, s.points[1], noise) && is_inside;
      roughness.set(i, select(rough, Number(1.), Number(0.)));
      found = found || rough;
    });
    return any(found);
  }

  ACTIVE_FLUX_KERNEL void limit_waves()
  {
    tile.for_each_masked_pack<Number>(3, 3, [&](const int i, const Mask<Number> &is_inside) {
      const auto wanted = is_inside && is_near_roughness(i);
      if (!any(wanted))
        return;
      std::array<State, 6> q;
      unroll<6>([&](const int j) { q[j] = averages[i - 3 + j]; });
      const Fan<State> fan = fan_at(i);
      const Number shock =
          max(compression(fan.left, fan.right),
              max(compression(side(i - 2), fan.left), compression(fan.right, side(i + 1))));
      const auto [flux, was_changed] =
          limit_flux(law, fluxes[i], q, fan, normal(), min(widths[i - 1], widths[i]) / dt, shock);
      fluxes.set(i, select(wanted, flux, fluxes[i]));
      mark(i, wanted && was_changed);
    });
  }

  /// The fractions of the high-order fluxes through its two faces that cell `i` can take.
  std::array<Number, 2> fractions_of_cell(const int i) const
  {
    const Fan<State> before = fan_at(i);
    const Fan<State> after(set, before.right, side(i + 1));
    const State inflow = before.flux();
    const State outflow = after.flux();
    const Number ratio = dt * inverse_widths[i];
    const Number cap = max(speed_cap(law, averages[i]),
                           max(speed_cap(law, averages[i - 1]), speed_cap(law, averages[i + 1])));
    const auto allowed = admissible_fractions(
        set, averages[i] - ratio * (outflow - inflow),
        {ratio * (fluxes[i] - inflow), ratio * (outflow - fluxes[i + 1])}, cap);
    const auto is_tearing = before.is_torn || after.is_torn;
    return {select(is_tearing, Number(0.), allowed[0]), select(is_tearing, Number(0.), allowed[1])};
  }

  ACTIVE_FLUX_KERNEL void correct_fluxes()
  {
    const Number one(1.);
    tile.for_each_pack<Number>(3, 2, [&](const int i) {
      const auto watched = is_watched(i) || is_watched(i + 1);
      const std::array<Number, 2> allowed =
          any(watched) ? fractions_of_cell(i) : std::array{one, one};
      unroll<2>([&](const int f) { fractions[f].set(i, select(watched, allowed[f], one)); });
    });
    // The cell beyond an inflow may leave the bounds. A mirror image must stay one.
    for (const BoundaryFace &face : tile.boundary_faces)
      if (Law::is_scalar_law && face.prescribed != nullptr)
        fractions[0].data[face.exterior] = fractions[1].data[face.exterior] = 1.;
    tile.for_each_masked_pack<Number>(2, 2, [&](const int i, const Mask<Number> &is_inside) {
      const Number fraction = select(is_inside, min(fractions[1][i - 1], fractions[0][i]), one);
      if (all(fraction >= one))
        return;
      const State proposed = fluxes[i];
      fluxes.set(i, blend(fan_at(i).flux(), proposed, fraction));
      mark(i,
           fraction < one && set.is_noticeable((dt * inverse_widths[i]) * (fluxes[i] - proposed)));
    });
  }

  ACTIVE_FLUX_KERNEL void limit_points()
  {
    tile.for_each_masked_pack<Number>(0, 0, [&](const int i, const Mask<Number> &is_inside) {
      const auto wanted = is_inside && is_watched(i);
      if (!any(wanted))
        return;
      std::array<State, 4> q;
      unroll<4>([&](const int j) { q[j] = new_averages[i - 2 + j]; });
      const State proposed = new_points[i];
      State point = proposed;
      auto was_changed = is_near_roughness(i);
      if (any(was_changed)) {
        const Limited<State> limited = limit_point(law, proposed, q, normal());
        was_changed = was_changed && limited.was_changed;
        point = select(was_changed, limited.value, proposed);
      }
      const State mean = Number(0.5) * (q[1] + q[2]);
      const Number fraction =
          set.fraction(mean, point - mean, max(speed_cap(law, q[1]), speed_cap(law, q[2])));
      point = blend(mean, point, fraction);
      new_points.set(i, select(wanted, point, proposed));
      mark(i,
           wanted && (was_changed || fraction < Number(1.)) && set.is_noticeable(point - proposed));
    });
  }

  const Law &law;
  AdmissibleSet<Law> set;
  Tile<1> &tile;
  double dt;
  NumberArray<Number> roughness;
  std::array<NumberArray<Number>, 2> fractions; ///< That each cell allows at its two faces.
  NumberArray<Number> marks;
};

/// Completes a step for which the tile holds the proposed fluxes and point values.
template <class Number, class Law>
void finish_line_step(const Law &law, const bool safeguard, Tile<1> &tile, const double dt,
                      const Limits &limits)
{
  if (safeguard)
    LineSafeguard<Law, Number>(law, tile, dt, limits).apply();
  else
    update_averages<Values<Law::n_components, Number>>(tile, dt);
}
} // namespace ActiveFlux::internal
