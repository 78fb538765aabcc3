#pragma once

#include <active_flux/numerics/first_order_flux.h>
#include <active_flux/physics/water/tuning.h>

/// The scheme for water that is shallower than its bed is rough: hydrostatic reconstruction with
/// slopes (Audusse and others 2004), and the force of Chen and Noelle (2017) where water falls over
/// a step. doc/balance.md has the formulas.
namespace ActiveFlux::internal
{
/// `relief` is the most that the bed of a cell differs from its mean.
template <class Number>
Mask<Number> is_shallow(const Number &depth, const Number &relief)
{
  return tuning::shallow_relief * depth <= relief;
}

/// One for a depth that is comparable with the `deepest` nearby, and zero on dry land.
template <class Number>
Number wetness(const Number &depth, const Number &deepest)
{
  return min(quotient_or(depth, tuning::bank_depth * deepest, Number(0.)), Number(1.));
}

/// How far the surface of a cell follows its bed: zero in a lake, and one in a sheet of water that
/// runs down a slope. It is quadratic in small waves, so that these do not feel it.
template <class Number>
class Tilt
{
public:
  explicit Tilt(const Number &depth) : depth(depth) {}

  /// Notes a neighbour whose bed is `higher`, and the `rise` of the bed to the face towards it.
  void add(const Mask<Number> &counts, const Number &its_depth, const Number &higher,
           const Number &rise)
  {
    // A higher surface tells of a slope only as far as there is water on it.
    const Number step = higher + (its_depth - depth);
    surface =
        select(counts, max(surface, max(-step * depth, step * min(its_depth, depth))), surface);
    bed = select(counts, max(bed, max(abs(higher), abs(rise))), bed);
  }

  Number value() const
  {
    const Number ratio = quotient_or(surface, tuning::sheet_slope * bed * depth, Number(0.));
    return min(ratio * ratio, Number(1.));
  }

private:
  Number depth;
  Number bed = Number(0.);     ///< The largest step to a neighbour.
  Number surface = Number(0.); ///< The same for the surface, times the depth.
};

/// A cell as one of its faces sees it.
template <class State>
struct WaterColumnAtFace
{
  using Number = typename State::value_type;

  State q;
  Number bed;
  Number far_depth, far_bed; ///< At the midpoint of the opposite face.
  Number tilt;
  Mask<Number> is_shallow;
};

/// Water that is thinner than `depth` and faster than `speed` gains nothing more from the slope.
struct Films
{
  double depth, speed;

  /// What water with the depth `h` and the velocity `v` feels of a `pull` along a direction.
  template <class Number, class Direction>
  Number felt(const Number &pull, const Direction &along, const Number &h, const Direction &v) const
  {
    const auto runs_away =
        h < Number(depth) && pull * dot(v, along) > Number(0.) && dot(v, v) > Number(speed * speed);
    return select(runs_away, Number(0.), pull);
  }
};

/// The change from a cell's average to a face, with the limiter of Koren (1993), given those over
/// the half cells `behind` and `ahead` of the average.
template <class Number>
Number koren_change(const Number &behind, const Number &ahead)
{
  return minmod((1. / 3.) * behind + (2. / 3.) * ahead,
                tuning::shore_steepness * minmod(behind, ahead));
}

/// The flux of Harten, Lax and van Leer (1983), in a form that takes nothing out of a dry side.
template <class State>
State two_wave_flux(const FaceSide<State> &left, const FaceSide<State> &right)
{
  using Number = typename State::value_type;
  constexpr int last = State::size - 1;
  const Number zero(0.);
  const Number slow = tuning::signal_speed_factor * min(min(left.speeds[0], right.speeds[0]), zero);
  const Number fast =
      tuning::signal_speed_factor * max(max(left.speeds[last], right.speeds[last]), zero);
  return quotient_or(fast, fast - slow, zero) * (left.flux - slow * left.q) -
         quotient_or(slow, fast - slow, zero) * (right.flux - fast * right.q);
}

template <class State>
struct ShoreFlux
{
  State flux;

  /// For each cell, the pressure with which the bed pushes it towards the face, less its own.
  std::array<typename State::value_type, 2> thrusts;
};

/// The normal points from the first cell to the second, and `bed` is that at the midpoint.
template <class Law, class State, class Direction>
ShoreFlux<State>
shore_flux(const AdmissibleSet<Law> &set, const std::array<WaterColumnAtFace<State>, 2> &cells,
           const typename State::value_type &bed, const Direction &normal, const Films &films)
{
  using Number = typename State::value_type;
  const Law &law = set.law;
  const Number zero(0.);
  // Only differences of the bed are formed, so that a thin film is not lost beside its height.
  std::array<Number, 2> depths, rises;
  std::array<Direction, 2> velocities;
  const Number tilt = min(cells[0].tilt, cells[1].tilt);
  unroll<2>([&](const int s) {
    const auto &own = cells[s], &other = cells[1 - s];
    const Number h = own.q[0];
    const Number behind = h - own.far_depth;
    const Number ahead = 0.5 * (other.q[0] - h);
    const Number true_rise = bed - own.bed;
    const Number surface_rise =
        tilt * true_rise + koren_change(behind + (1. - tilt) * (own.bed - own.far_bed),
                                        ahead + (1. - tilt) * (0.5 * (other.bed - own.bed)));
    // The slopes of surface and depth imply one of the bed. It may be flatter than the true one,
    // but anything else would be a sill or a pit that is not there.
    rises[s] = median(surface_rise - min(koren_change(behind, ahead), h), zero, true_rise);
    depths[s] = h + median(surface_rise - rises[s], -h, h);
    velocities[s] = law.to_primitive(own.q).template part<Law::dimension>(1);
  });

  // Water that runs against a step takes as much of it for a ramp as its speed lets it climb.
  Number step = (cells[1].bed - cells[0].bed) + (rises[1] - rises[0]);
  unroll<2>([&](const int s) {
    const double outward = s == 0 ? 1. : -1.;
    const Number speed = max(outward * dot(velocities[s], normal), zero);
    const Number climb = median(outward * step, zero, (0.5 / law.gravity) * speed * speed);
    rises[s] += climb;
    step -= outward * climb;
  });

  ShoreFlux<State> result;
  std::array<State, 2> states;
  unroll<2>([&](const int s) {
    const double outward = s == 0 ? 1. : -1.;
    const Number mean = cells[s].q[0];
    const Number above = max(depths[s] - max(outward * step, zero), zero);
    const Number fall = max(-outward * step - depths[1 - s], zero);
    states[s] = law.with_depth(cells[s].q, above);
    const Number pull = law.gravity * (above * fall - 0.5 * (mean + depths[s]) * rises[s]);
    // A bank that holds back more than half of a deep cell damps it as a wall does.
    const Number walled = select(cells[s].is_shallow, zero, max(depths[s] - 2. * above, zero));
    const Number rebound = outward * dot(velocities[s], normal) * law.sound_speed(mean) * walled;
    result.thrusts[s] = (law.pressure(above) - law.pressure(depths[s])) - rebound +
                        films.felt(pull, Number(outward) * normal, mean, velocities[s]);
  });
  result.flux = two_wave_flux<State>({set, states[0], normal}, {set, states[1], normal});
  return result;
}

/// The state at a point beside shallow cells, from their averages. `for_each_cell(f)` calls
/// `f(average, height, weight)`, where the bed under the water of that cell is higher than the
/// point by `height`. The point gets the mean of their surfaces, so a lake stays level and a sheet
/// keeps its depth.
///
/// A point in a pit or a ditch would then show water that no cell holds, so its depth has a bound.
/// Only the `old_depth` of a lake at rest may exceed that.
template <class Law, class State, class Cells, class Number = typename State::value_type>
State shore_point(const Law &law, const Cells &for_each_cell, const State &old)
{
  State mean = State::zero();
  Number deepest(0.), level(0.), total(0.);
  for_each_cell([&](const State &average, const Number &, const Number &weight) {
    mean += weight * average;
    deepest = select(weight > Number(0.), max(deepest, average[0]), deepest);
  });
  for_each_cell([&](const State &average, const Number &height, const Number &weight) {
    const Number part = weight * min(average[0], tuning::bank_depth * deepest);
    level += part * (average[0] + height);
    total += part;
  });
  level = max(quotient_or(level, total, Number(0.)), Number(0.));

  const auto v = law.to_primitive(mean).template part<Law::dimension>(1);
  constexpr double still = tuning::still_water;
  const auto rests =
      abs(level - old[0]) <= still * level && dot(v, v) <= (still * still * law.gravity) * deepest;
  const Number held = min(level, tuning::deepest_point * deepest);
  return concatenate(select(rests, level, held), held * v);
}

/// Water beyond an open side, as a shallow cell sees it.
struct WaterBeyond
{
  /// The cell's bed lies lower than that of the side by `fall`. As far as the cell has a `tilt`,
  /// its water follows that. For the rest, a lake keeps its level; but a film must not become as
  /// deep as the cell is steep, which `deepest` prevents.
  WaterBeyond(const double given, const double inner, const double fall, const double tilt,
              const double deepest)
  {
    const double level = given + (1. - tilt) * fall;
    depth = std::clamp(level, 0., deepest);
    weight = (depth - level) * (fall > 0. ? std::min(given, inner) : inner) - tilt * fall * inner;
    // The tilt never lets in water that lies below the cell's surface.
    depth = std::min(depth, std::max(given + fall, inner));
  }

  double depth;

  /// The fall that the water in the cell runs down, times its depth: the thrust over gravity.
  double weight;
};
} // namespace ActiveFlux::internal
