#pragma once

#include <active_flux/base/values.h>
#include <active_flux/physics/water/tuning.h>

/// Which cells are shallow, how their water lies on the bed, and what their points see of it.
/// doc/balance.md has the formulas.
namespace ActiveFlux::internal
{
/// `relief` is the most that the bed of a cell differs from its mean.
template <class Number>
Mask<Number> is_shallow(const Number &depth, const Number &relief)
{
  return tuning::shallow_relief * depth <= relief;
}

/// How far the surface of a cell follows its bed: zero in a lake, and one in a sheet of water that
/// runs down a slope. It comes from a least-squares fit of the surface to the bed in the
/// neighbours.
template <class Number>
class Tilt
{
public:
  explicit Tilt(const Number &depth) : depth(depth) {}

  /// Notes a neighbour whose bed is `higher`, and the `rise` of the bed to the face towards it.
  void add(const Mask<Number> &counts, const Number &its_depth, const Number &higher,
           const Number &rise)
  {
    // A higher neighbour tells of a slope only as far as there is water on it.
    const Number weight = select(higher > Number(0.), min(its_depth, depth), depth);
    surface += select(counts, weight * higher * (higher + (its_depth - depth)), Number(0.));
    bed += select(counts, weight * higher * higher, Number(0.));
    least_bed += select(counts, depth * rise * rise, Number(0.));
  }

  Number value() const
  {
    const Number ratio = quotient_or(surface, max(bed, least_bed), Number(0.));
    return median((2. / tuning::sheet_slope) * ratio - 1., Number(0.), Number(1.));
  }

private:
  Number depth, surface = Number(0.), bed = Number(0.);
  Number least_bed = Number(0.); ///< Keeps rounding errors from tilting a lake at a cliff.
};

/// A cell as one of its points sees it.
template <class State>
struct WaterColumnAtPoint
{
  State q;
  typename State::value_type height; ///< Of its bed over that of the point.
  typename State::value_type tilt, weight;
};

/// The state at a point beside shallow cells. `for_each_column(f)` calls `f` with each
/// WaterColumnAtPoint. The surface is the mean of theirs, as far as the depth then stays near their
/// mean, and always lies between their surfaces. So a lake stays level, and a sheet keeps its
/// depth.
///
/// A point in a pit or a ditch would then show water that no cell holds, so its depth has a bound.
/// Only the `old_depth` of a lake at rest may exceed that.
template <class State, class Law, class Columns, class Number>
State shore_point(const Law &law, const Columns &for_each_column, const Number &old_depth)
{
  using Column = WaterColumnAtPoint<State>;
  const Number zero(0.);
  State mean = State::zero();
  Number deepest(0.), tilt(0.);
  for_each_column([&](const Column &cell) {
    mean += cell.weight * cell.q;
    tilt += cell.weight * cell.q[0] * cell.tilt;
    deepest = select(cell.weight > zero, max(deepest, cell.q[0]), deepest);
  });
  tilt = quotient_or(tilt, mean[0], zero);

  Number level(0.), lowest(infinity), highest(-infinity);
  for_each_column([&](const Column &cell) {
    const Number surface = cell.q[0] + (1. - tilt) * cell.height;
    level += cell.weight * surface;
    lowest = select(cell.weight > zero, min(lowest, surface), lowest);
    // A film on a bank does not raise the lake below it.
    highest = select(cell.weight > zero && cell.q[0] > tuning::film_fraction * deepest,
                     max(highest, surface), highest);
  });
  level = median(level, (1. / tuning::deepest_point) * mean[0], tuning::deepest_point * mean[0]);
  level = max(min(max(level, lowest), highest), zero);

  const auto v = law.to_primitive(mean).template part<Law::dimension>(1);
  constexpr double still = tuning::still_water;
  const auto rests = abs(level - old_depth) <= still * level &&
                     dot(v, v) <= (still * still * law.gravity) * deepest;
  const Number held = min(level, tuning::deepest_point * deepest);
  return concatenate(select(rests, level, held), held * v);
}
} // namespace ActiveFlux::internal
