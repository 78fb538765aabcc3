#pragma once

#include <active_flux/numerics/first_order_flux.h>
#include <active_flux/physics/water/tuning.h>

/// The scheme for water that is shallower than its bed is rough: hydrostatic reconstruction with
/// slopes (Audusse and others 2004), and the force of Chen and Noelle (2017) where water falls over
/// a step. doc/balance.md has the formulas.
namespace ActiveFlux::internal
{
/// A cell as one of its faces sees it.
template <class State>
struct WaterColumnAtFace
{
  using Number = typename State::value_type;

  State q;
  Number bed;
  Number far_depth, far_bed; ///< At the midpoint of the opposite face.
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

/// The normal points from the first cell to the second.
template <class Law, class State, class Direction>
ShoreFlux<State> shore_flux(const AdmissibleSet<Law> &set,
                            const std::array<WaterColumnAtFace<State>, 2> &cells,
                            const Direction &normal, const Films &films)
{
  using Number = typename State::value_type;
  const Law &law = set.law;
  const Number zero(0.);
  // Only differences of the bed are formed, so that a thin film is not lost beside its height.
  std::array<Number, 2> depths, rises;
  std::array<Direction, 2> velocities;
  unroll<2>([&](const int s) {
    const auto &own = cells[s], &other = cells[1 - s];
    const Number behind = own.q[0] - own.far_depth;
    const Number ahead = 0.5 * (other.q[0] - own.q[0]);
    const Number deepening = min(koren_change(behind, ahead), own.q[0]);
    depths[s] = own.q[0] + deepening;
    rises[s] = koren_change(behind + (own.bed - own.far_bed), ahead + 0.5 * (other.bed - own.bed)) -
               deepening;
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

/// The state at a point beside shallow cells, from their averages. Its surface is the mean of
/// theirs, as far as the depth then stays near their mean. Before all, it lies between their
/// surfaces. So a film stays a film, and a lake stays level.
template <class State>
class ShorePoint
{
  using Number = typename State::value_type;

public:
  /// The bed of the cell lies higher than that of the point by `height`.
  void add(const State &average, const Number &height, const Number &weight)
  {
    mean += weight * average;
    const Number level = average[0] + height;
    mean_level += weight * level;
    lowest = select(weight > Number(0.), min(lowest, level), lowest);
    highest = select(weight * average[0] > Number(0.), max(highest, level), highest);
  }

  template <class Law>
  State value(const Law &law) const
  {
    const Number depth = median(mean_level, 0.5 * mean[0], 2. * mean[0]);
    // A point in a pit can be far deeper than the film around it, but gains no discharge by that.
    const Number level_depth = max(min(max(depth, lowest), highest), Number(0.));
    State result = law.with_depth(mean, min(level_depth, 2. * mean[0]));
    result[0] = level_depth;
    return result;
  }

private:
  State mean = State::zero();
  Number mean_level = Number(0.), lowest = Number(infinity), highest = Number(-infinity);
};

/// Water beyond an open side, as a shallow cell sees it.
struct WaterBeyond
{
  /// The cell's bed lies lower than that of the side by `fall`. A lake keeps its level, but a film
  /// must not become as deep as the cell is steep, which `deepest` prevents.
  WaterBeyond(const double given, const double inner, const double fall, const double deepest)
      : depth(std::clamp(given + fall, 0., deepest)),
        weight((depth - (given + fall)) * (fall > 0. ? std::min(given, inner) : inner))
  {}

  double depth;

  /// What that leaves of the fall, times the depth that runs down it: the thrust over gravity.
  double weight;
};
} // namespace ActiveFlux::internal
