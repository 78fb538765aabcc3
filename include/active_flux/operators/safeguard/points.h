#pragma once

#include <active_flux/numerics/point_limiter.h>
#include <active_flux/operators/hooks.h>
#include <active_flux/operators/safeguard/ghosts.h>

namespace ActiveFlux::internal
{
/// Limits the new point values by the new averages: in the cells that FluxSafeguard has found
/// troubled against oscillations, and wherever needed for admissibility.
template <class Law, class Grid>
class PointSafeguard
{
  static constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using State = typename Grid::State;

public:
  PointSafeguard(const Law &law, const Grid &grid, Workspace<dim> &work, const Stage &stage)
      : set(set_of(law, stage.limits)), grid(grid), u(work, stage), given(work.given),
        hooks(law, grid, work, stage), work(work), stage(stage)
  {}

  void limit_points() const
  {
    constexpr bool spares_gentle_sides = HooksOf<Law, Grid>::spares_gentle_sides;
    if constexpr (spares_gentle_sides)
      GentleSides(set.law, work, stage).note_points();
    work.grid->share_cells(stage.new_values);
    tilt_coarse_ghosts(set, *work.grid, stage.new_values, stage.old_values);
    work.boundary->mirror_cells(stage.new_values);
    work.boundary->mirror_cells(work.curvature);
    grid.for_each_face([*this](const auto &face) {
      const auto for_each_cell = [&](const auto &f) {
        unroll<2>([&](const int side) { f(face.cells[side], Number(0.5)); });
      };
      limit_point(face.place, face.in_use, for_each_cell, Compression::untroubled,
                  [&](const State &value, const State &mean, const Number &shock) {
                    return this->bound_midpoint(face, for_each_cell, value, mean,
                                                limits_all_waves(shock));
                  });
    });
    // Corners look at the cells inside alone, since a curved wall has no single mirror image.
    work.boundary->copy_cells(stage.new_values);
    work.boundary->copy_cells(work.curvature);
    grid.for_each_corner([*this](const auto &point, const Mask<Number> &in_use) {
      const auto for_each_cell = [&](const auto &f) { grid.for_each_cell_at(point, f); };
      limit_point(point, in_use, for_each_cell, Compression::shear_only,
                  [&](const State &value, const State &mean, const Number &) {
                    const PrimitiveBasis basis(law_at(set.law, given[point]), mean);
                    return this->bounds_of(basis, mean, point, for_each_cell).limit(value, always);
                  });
    });
    if constexpr (spares_gentle_sides)
      GentleSides(set.law, work, stage).restore_points(hooks.own_points());
  }

private:
  /// A value as it is seen from a point.
  template <class Point, class Place>
  State seen_from(const Point &point, const typename Grid::States &values, const Place &place) const
  {
    return ModuleOf<Law>::compared(set.law, values[place], given[place], given[point]);
  }

  template <class Basis, class Point, class Cells>
  PointBounds<Basis, State> bounds_of(const Basis &basis, const State &mean, const Point &point,
                                      const Cells &for_each_cell) const
  {
    PointBounds bounds(basis, mean);
    for_each_cell([&](const auto &cell, const Number &) {
      bounds.add(seen_from(point, u.new_values, cell), u.curvature[cell]);
    });
    return bounds;
  }

  static Mask<Number> always(int /*variable*/) { return Mask<Number>(true); }

  /// A point that runs dry in smooth flow may keep its momentum. It would get ever faster, and the
  /// steps ever shorter, without leaving the admissible set.
  Mask<Number> is_too_fast([[maybe_unused]] const State &q) const
  {
    if constexpr (ModuleOf<Law>::fluid_can_be_absent)
      return largest_entry(magnitudes(q.template part<dim>(1))) > set.limits.max_speed * q[0];
    else
      return Mask<Number>(false);
  }

  /// The midpoint of a face is bounded wave by wave, unless the flow is cold.
  template <class Face, class Cells>
  Limited<State> bound_midpoint(const Face &face, const Cells &for_each_cell, const State &value,
                                const State &mean, const Mask<Number> &all_waves) const
  {
    const auto &law = law_at(set.law, given[face.place]);
    const WaveBasis waves(law, mean, face.normal);
    auto bounds = bounds_of(waves, mean, face.place, for_each_cell);
    if constexpr (ModuleOf<Law>::asks_curvature_across)
      bounds.add_curvature(seen_from(face.place, u.old_values, face.far_points[0]) +
                           seen_from(face.place, u.old_values, face.far_points[1]) -
                           Number(2.) * u.old_values[face.place]);
    const Limited<State> limited = bounds.limit(
        value, [&](const int k) { return is_shear_wave<Law>(k) ? always(k) : all_waves; });
    const auto cold = all_waves && is_cold(law, mean);
    if (!any(cold))
      return limited;
    const PrimitiveBasis primitives(law, mean);
    const Limited<State> other =
        bounds_of(primitives, mean, face.place, for_each_cell).limit(value, always);
    return {select(cold, other.value, limited.value),
            (cold && other.was_changed) || (!cold && limited.was_changed)};
  }

  /// Where the compression exceeds `calm`, `bound` holds a point value between the new averages
  /// around it, which keeps a jump from freezing between two supersonic streams. Then the value is
  /// drawn towards their mean, which is admissible, until it is so too.
  template <class Place, class Cells, class Bound>
  void limit_point(const Place &point, Mask<Number> in_use, const Cells &for_each_cell,
                   const double calm, const Bound &bound) const
  {
    in_use = in_use && !hooks.set_own_point(point, for_each_cell);
    Number shock(Compression::untroubled);
    for_each_cell(
        [&](const auto &cell, const Number &) { shock = max(shock, u.compression[cell]); });
    const State proposed = u.new_values[point];
    const auto is_troubled = in_use && shock > Number(calm);
    const auto is_guarded =
        set.limits.everywhere && AdmissibleSet<Law>::has_margin
            ? in_use
            : is_troubled || (in_use && (!set.contains(proposed) || is_too_fast(proposed)));
    if (!any(is_guarded))
      return;

    State mean = State::zero();
    for_each_cell([&](const auto &cell, const Number &weight) {
      mean += weight * seen_from(point, u.new_values, cell);
    });
    State value = proposed;
    auto was_changed = is_troubled;
    if (any(is_troubled)) {
      const Limited<State> limited = bound(proposed, mean, shock);
      was_changed = was_changed && limited.was_changed;
      value = select(was_changed, limited.value, proposed);
    }

    // The cells can only raise the cap on the speed, so most points need not ask them.
    const auto &law = law_at(set.law, given[point]);
    const auto here = set_of(law, set.limits);
    Number cap = speed_cap(law, mean);
    const auto is_allowed = [&] {
      return set.contains(value) && here.allows(mean, value - mean, cap);
    };
    if (any(is_guarded && !is_allowed())) {
      for_each_cell([&](const auto &cell, const Number &) {
        cap = max(cap, speed_cap(law, u.new_values[cell]));
      });
      const auto is_drawn = is_guarded && !is_allowed();
      value = blend(mean, value, here.fraction(mean, value - mean, cap, is_drawn));
      was_changed = was_changed || is_drawn;
    }
    u.new_values.set(point, value);
    if (const auto is_marked = was_changed && set.is_noticeable(value - proposed); any(is_marked)) {
      set_marks<Number>(&work.limited[grid.first_slot(point)], is_marked);
      set_flag(work.has_limited_points);
    }
  }

  AdmissibleSet<Law> set;
  Grid grid;
  Fields<Grid> u;
  Given<Law, Grid> given;
  HooksOf<Law, Grid> hooks;
  Workspace<dim> &work;
  const Stage &stage;
};
} // namespace ActiveFlux::internal
