#pragma once

#include <active_flux/numerics/first_order_flux.h>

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
};

/// Water that is thinner than `depth` and faster than `speed` gains nothing more from the slope.
struct Films
{
  double depth, speed;
};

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
  unroll<2>([&](const int s) {
    const auto &own = cells[s], &other = cells[1 - s];
    const Number behind = own.q[0] - own.far_depth;
    const Number ahead = 0.5 * (other.q[0] - own.q[0]);
    depths[s] = own.q[0] + minmod(behind, ahead);
    rises[s] = minmod(behind + (own.bed - own.far_bed), ahead + 0.5 * (other.bed - own.bed)) -
               minmod(behind, ahead);
  });
  const Number step = (cells[1].bed - cells[0].bed) + (rises[1] - rises[0]);

  ShoreFlux<State> result;
  std::array<State, 2> states;
  unroll<2>([&](const int s) {
    const double outward = s == 0 ? 1. : -1.;
    const Number mean = cells[s].q[0];
    const Number above = max(depths[s] - max(outward * step, zero), zero);
    const Number fall = max(-outward * step - depths[1 - s], zero);
    states[s] = law.with_depth(cells[s].q, above);
    const Number pull = law.gravity * (above * fall - 0.5 * (mean + depths[s]) * rises[s]);
    const auto v = law.to_primitive(cells[s].q).template part<Law::dimension>(1);
    const auto runs_away = mean < Number(films.depth) && outward * pull * dot(v, normal) > zero &&
                           dot(v, v) > Number(films.speed * films.speed);
    result.thrusts[s] =
        (law.pressure(above) - law.pressure(depths[s])) + select(runs_away, zero, pull);
  });
  result.flux = two_wave_flux<State>({set, states[0], normal}, {set, states[1], normal});
  return result;
}

/// The state at a point beside shallow cells, from their averages. Its depth is their mean, as far
/// as its surface then lies between theirs. So a film stays a film, and a lake stays level.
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
    lowest = select(weight > Number(0.), min(lowest, level), lowest);
    highest = select(weight * average[0] > Number(0.), max(highest, level), highest);
  }

  template <class Law>
  State value(const Law &law) const
  {
    return law.with_depth(mean, max(min(max(mean[0], lowest), highest), Number(0.)));
  }

private:
  State mean = State::zero();
  Number lowest = Number(infinity), highest = Number(-infinity);
};

/// The depth that a state beyond an open side has beside a shallow cell, whose bed lies lower by
/// `fall`. A lake keeps its level, but a film does not become as deep as the cell is steep.
inline double depth_beside_shore(const double given, const double inner, const double fall)
{
  return std::clamp(given + fall, 0., std::max(given, inner));
}
} // namespace ActiveFlux::internal
