#pragma once

#include <active_flux/physics/water/shallow_water.h>
#include <active_flux/physics/water/tuning.h>

namespace ActiveFlux::internal
{
struct TerrainModule;

/// Shallow water over a bed, with Manning's friction; see physics/gravity/potential.h. At
/// rest it is a lake, whose surface is level as far as it lies above the bed.
template <int dim>
struct WaterOnTerrain : ShallowWater<dim>
{
  template <class Number>
  using State = Values<dim + 1, Number>;

  template <class Number>
  using Fields = Values<2, Number>;

  static constexpr int n_given_fields = 2;

  using PhysicsModule = TerrainModule;

  explicit WaterOnTerrain(const double gravity) : ShallowWater<dim>(gravity), gravity(gravity) {}

  double gravity;

  static Variables given_fields() { return {{"bed"}, {"manning"}}; }

  template <class Number>
  Number potential(const Fields<Number> &a) const
  {
    return gravity * a[0];
  }

  template <class Number>
  State<Number> background(const Fields<Number> &a) const
  {
    return State<Number>::from([&](const int c) { return c == 0 ? -a[0] : Number(0.); });
  }

  template <class Number>
  Number rest_pressure(const State<Number> &q, const Fields<Number> &a,
                       const Fields<Number> &there) const
  {
    const Number gain = max(a[0] - there[0], -q[0]);
    return gravity * gain * (q[0] + 0.5 * gain);
  }

  template <class Number>
  State<Number> rest_change(const State<Number> & /*q*/, const Fields<Number> & /*a*/,
                            const Fields<Number> &da) const
  {
    return background(da);
  }

  /// Dry land stays dry.
  template <class Number>
  State<Number> carried(const State<Number> &q, const Fields<Number> &a,
                        const Fields<Number> &there) const
  {
    const Number depth = max(q[0] + (a[0] - there[0]), Number(0.));
    return select(q[0] > Number(tuning::least_carrier) && abs(a[0] - there[0]) > Number(0.),
                  with_depth(q, depth), q);
  }

  /// The same along a stream. Slow water keeps its discharge, as it does in steady flow, but gets
  /// at most twice as fast.
  template <class Number>
  State<Number> streamed(const State<Number> &q, const Fields<Number> &a,
                         const Fields<Number> &there) const
  {
    const State<Number> moved = carried(q, a, there);
    const auto v = this->to_primitive(q).template part<dim>(1);
    const Number slow = (tuning::slow_froude * tuning::slow_froude * gravity) * q[0];
    const Number slowness = quotient_or(max(slow - dot(v, v), Number(0.)), slow, Number(0.));
    const Number kept = min(q[0], 2. * moved[0]) - moved[0];
    return concatenate(moved[0], moved.template part<dim>(1) + (slowness * kept) * v);
  }

  /// The state with the velocity of `q`.
  template <class Number>
  State<Number> with_depth(const State<Number> &q, const Number &depth) const
  {
    State<Number> w = this->to_primitive(q);
    w[0] = depth;
    return this->to_conserved(w);
  }
};
} // namespace ActiveFlux::internal
