#pragma once

#include <active_flux/numerics/first_order_flux.h>
#include <active_flux/physics/water/tuning.h>

/// The flux for water that is shallower than its bed is rough: hydrostatic reconstruction with
/// slopes (Audusse and others 2004), and the force of Chen and Noelle (2017) where water falls over
/// a step. doc/balance.md has the formulas.
namespace ActiveFlux::internal
{
/// A cell as one of its faces sees it.
template <class State>
struct WaterColumnAtFace
{
  using Number = typename State::value_type;

  State q, far_q; ///< The average, and the state at the midpoint of the opposite face.
  Number bed, far_bed;
  Number tilt; ///< See Tilt.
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
/// In a film that runs along an oblique face, the rounding error of the normal velocity exceeds the
/// wave speed. So the speeds get a margin, in proportion to the `velocities` of both sides.
template <class State, class Direction>
State two_wave_flux(const FaceSide<State> &left, const FaceSide<State> &right,
                    const std::array<Direction, 2> &velocities)
{
  using Number = typename State::value_type;
  constexpr int last = State::size - 1;
  constexpr double rounding = 64. * std::numeric_limits<double>::epsilon();
  const Number zero(0.);
  const Number on_left = rounding * largest_entry(magnitudes(velocities[0]));
  const Number on_right = rounding * largest_entry(magnitudes(velocities[1]));
  const Number slow = tuning::signal_speed_factor *
                      min(min(left.speeds[0] - on_left, right.speeds[0] - on_right), zero);
  const Number fast = tuning::signal_speed_factor *
                      max(max(left.speeds[last] + on_left, right.speeds[last] + on_right), zero);
  return quotient_or(fast, fast - slow, zero) * (left.flux - slow * left.q) -
         quotient_or(slow, fast - slow, zero) * (right.flux - fast * right.q);
}

/// The water of a cell at one of its faces.
template <class Number>
struct WaterAtFace
{
  Number depth;
  Number rise; ///< Of the bed, from the cell's mean.
};

/// Reconstructs the water of the `own` cell at its face to the `other`, whose midpoint has the
/// `bed`.
template <class State, class Number>
WaterAtFace<Number> water_at_face(const WaterColumnAtFace<State> &own,
                                  const WaterColumnAtFace<State> &other, const Number &bed)
{
  // Only differences of the bed are formed, so that a thin film is not lost beside its height.
  const Number zero(0.), h = own.q[0];
  const Number to_face = bed - own.bed, to_other = other.bed - own.bed;
  const Number behind = h - own.far_q[0], ahead = 0.5 * (other.q[0] - h);

  // The limiter acts on the surface of a lake, and on the depth of a sheet.
  const Number tilt = min(own.tilt, other.tilt);
  const Number surface_rise =
      tilt * to_face + koren_change(behind + (1. - tilt) * (own.bed - own.far_bed),
                                    ahead + (1. - tilt) * (0.5 * to_other));

  // The slopes of surface and depth imply one of the bed. Beyond the range of the true bed, that
  // would be a sill or a pit which is not there.
  const Number rise = median(surface_rise - min(koren_change(behind, ahead), h),
                             min(min(to_face, to_other), zero), max(max(to_face, to_other), zero));
  return {h + median(surface_rise - rise, -h, h), rise};
}

/// The velocities of both cells at a face, whose bed has a `step` of that fraction of the depth.
/// They have slopes only where the bed is nearly continuous, since they jump at a step.
template <class Law, class State, class Number>
std::array<Values<Law::dimension, Number>, 2>
velocities_at_face(const Law &law, const std::array<WaterColumnAtFace<State>, 2> &cells,
                   const Number &step)
{
  const auto velocity = [&](const State &q) {
    return law.to_primitive(q).template part<Law::dimension>(1);
  };
  std::array v = {velocity(cells[0].q), velocity(cells[1].q)};
  const Number smoothness = max(1. - (1. / tuning::smooth_step) * step, Number(0.));
  const auto across = Number(0.5) * (v[1] - v[0]);
  unroll<2>([&](const int s) {
    const auto behind = v[s] - velocity(cells[s].far_q);
    unroll<Law::dimension>([&](const int d) {
      v[s][d] += smoothness * koren_change(behind[d], s == 0 ? across[d] : -across[d]);
    });
  });
  return v;
}

/// Water on one side of a face, with its speed towards that face.
template <class Number>
struct Stream
{
  Number depth, speed;
};

/// The stream on top of a step, whose crest lies by `head` below the surface of the `lower` water.
/// That has the `wave_speed`, and the `upper` water lies beyond the face.
template <class Law, class Number>
Stream<Number> on_step(const Law &law, const Stream<Number> &lower, const Number &wave_speed,
                       const Number &head, const Stream<Number> &upper)
{
  const double g = law.gravity;
  const auto kinetic = [&](const Number &speed) { return (0.5 / g) * speed * speed; };
  const auto gain = [&](const Number &speed) {
    return max(kinetic(speed) - kinetic(lower.speed), Number(0.));
  };

  // A low step passes on the discharge that arrives. Above a high one, the lower water is a
  // reservoir, and gives what the upper water draws. With the step's coefficient of reflection
  // between these, the flux is exact for small waves.
  const Number c = law.sound_speed(head);
  const Number drawn = c * (head - upper.depth - min(gain(upper.speed), (1. / 3.) * head)) -
                       upper.depth * upper.speed;
  const Number arriving = lower.depth * lower.speed;
  const Number discharge = arriving + (wave_speed - c) / (wave_speed + c) * (drawn - arriving);

  // Bernoulli's equation, up to critical flow. The flux hardly feels what two iterations leave.
  const Number fastest = max(abs(lower.speed), sqrt((2. * g / 3.) * (head + kinetic(lower.speed))));
  Stream<Number> top = {head, lower.speed};
  for (int iteration = 0; iteration < 2; ++iteration) {
    top.speed = median(discharge / top.depth, -fastest, fastest);
    top.depth = head - gain(top.speed);
  }
  return top;
}

template <class State>
struct ShoreFlux
{
  State flux;

  /// For each cell, the pressure with which the bed pushes it towards the face, less its own.
  std::array<typename State::value_type, 2> thrusts;
};

/// The normal points from the first cell to the second, and `bed` is that at the midpoint.
template <class Law, class State, class Direction, class Number = typename State::value_type>
ShoreFlux<State> shore_flux(const AdmissibleSet<Law> &set,
                            const std::array<WaterColumnAtFace<State>, 2> &cells, const Number &bed,
                            const Direction &normal, const Films &films)
{
  const Law &law = set.law;
  const Number zero(0.);
  const auto outward = [](const int s) { return s == 0 ? 1. : -1.; };
  std::array water = {water_at_face(cells[0], cells[1], bed),
                      water_at_face(cells[1], cells[0], bed)};
  Number step = (cells[1].bed - cells[0].bed) + (water[1].rise - water[0].rise);
  const auto velocities = velocities_at_face(
      law, cells, quotient_or(abs(step), max(water[0].depth, water[1].depth), Number(1.)));
  const std::array speeds = {dot(velocities[0], normal), -dot(velocities[1], normal)};
  const std::array waves = {law.sound_speed(water[0].depth), law.sound_speed(water[1].depth)};

  std::array<Stream<Number>, 2> below, above;
  unroll<2>([&](const int s) {
    // A steady stream keeps its discharge as its depth changes. So the speed at the face moves that
    // way, as far as the other side bears it out. Water that leaves is never slowed down, or what
    // stays behind would get ever faster.
    const Number kept = outward(s) * dot(cells[s].q.template part<Law::dimension>(1), normal);
    const Number fastest = max(abs(speeds[s]), waves[s]);
    const Number steady = median(quotient_or(kept, water[s].depth, speeds[s]),
                                 select(speeds[s] > zero, speeds[s], -fastest), fastest);
    below[s] = {water[s].depth, median(steady, speeds[s], -speeds[1 - s])};

    // Water that runs against a step takes as much of it for a ramp as its speed lets it climb.
    const Number speed = max(speeds[s], zero);
    const Number climb = median(outward(s) * step, zero, (0.5 / law.gravity) * speed * speed);
    water[s].rise += climb;
    step -= outward(s) * climb;
  });

  // The lower water may spill over what is left of the step.
  const std::array heads = {max(below[0].depth - max(step, zero), zero),
                            max(below[1].depth - max(-step, zero), zero)};
  const auto spills = [&](const int s) { return heads[s] > zero && heads[s] < below[s].depth; };
  Stream<Number> top = {zero, zero};
  if (any(spills(0) || spills(1))) {
    const auto lower = [&](const Number &first, const Number &second) {
      return select(step > zero, first, second);
    };
    const auto stream = [&](const int s) {
      return Stream<Number>{lower(below[s].depth, below[1 - s].depth),
                            lower(below[s].speed, below[1 - s].speed)};
    };
    top = on_step(law, stream(0), lower(waves[0], waves[1]), lower(heads[0], heads[1]), stream(1));
  }
  std::array<State, 2> states;
  unroll<2>([&](const int s) {
    above[s] = {select(spills(s), top.depth, heads[s]),
                select(spills(s), top.speed, below[s].speed)};
    const Number faster = outward(s) * (above[s].speed - speeds[s]);
    states[s] = law.to_conserved(concatenate(above[s].depth, velocities[s] + faster * normal));
  });

  ShoreFlux<State> result;
  result.flux =
      two_wave_flux<State>({set, states[0], normal}, {set, states[1], normal}, velocities);
  unroll<2>([&](const int s) {
    const Number mean = cells[s].q[0], depth = below[s].depth;
    const Number fall = max(-outward(s) * step - below[1 - s].depth, zero);
    const Number pull = law.gravity * (heads[s] * fall - 0.5 * (mean + depth) * water[s].rise);
    const Number passed = outward(s) * result.flux[0];

    // What a step holds back of a deep cell rebounds as from a wall. In a shallow cell, the step
    // is a part of a beach.
    const Number walled =
        select(cells[s].is_shallow, zero, 1. - quotient_or(heads[s], depth, Number(1.)));
    const Number rebound = walled * waves[s] * (depth * below[s].speed - passed);
    result.thrusts[s] = (law.pressure(above[s].depth) - law.pressure(depth)) +
                        (above[s].speed - below[s].speed) * passed - rebound +
                        films.felt(pull, Number(outward(s)) * normal, mean, velocities[s]);
  });
  return result;
}
} // namespace ActiveFlux::internal
