#pragma once

#include <active_flux/numerics/fixpoint.h>
#include <active_flux/numerics/runge_kutta.h>
#include <active_flux/schemes/kernel_base.h>
#include <active_flux/schemes/line/safeguard.h>

namespace ActiveFlux::internal
{
/// One step in 1D with an evolution operator and Simpson's rule in time. `Reconstruction` is
/// TwoParabolas or FourCells.
template <class Law, class Number, Evolution evolution, template <class> class Reconstruction>
class LineEvolutionKernel : public KernelBase<Law, Number>
{
  using Base = KernelBase<Law, Number>;
  using Base::law;
  using Base::scheme;
  using typename Base::State;

public:
  using Base::Base;

  void advance(Tile<1> &tile, const double dt, const Limits &limits) const override
  {
    evolve_points(tile, dt);
    for (const PrescribedPoint<1> &point : tile.prescribed_points) {
      this->impose(point, tile.scratch_states(0), tile.new_values(0), limits);
      const LineArrays<Values<Base::n>> a(tile);
      const StateArray<1, Values<Base::n>> half{tile.scratch_states(0)};
      const int i = point.offset;
      a.fluxes.set(i, mean_flux(law, a.points[i], half[i], a.new_points[i])[0]);
    }
    finish_line_step<Number>(law, scheme.safeguard, tile, dt, limits);
  }

private:
  ACTIVE_FLUX_KERNEL void evolve_points(Tile<1> &tile, const double dt) const
  {
    const LineArrays<State> a(tile);
    const StateArray<1, State> halves{tile.scratch_states(0)};
    tile.for_each_pack<Number>(a.margin, a.margin, [&](const int i) {
      const Reconstruction<State> q0(a.template stencil<Reconstruction<State>::reach>(i),
                                     scheme.limiter);
      const State here = a.points[i];
      const std::array<State, 2> neighbours = {a.points[i - 1], a.points[i + 1]};
      const State half = evolve(q0, here, neighbours, Number(0.5 * dt));
      const State full = evolve(q0, here, neighbours, Number(dt));
      halves.set(i, half);
      a.new_points.set(i, full);
      a.fluxes.set(i, mean_flux(law, here, half, full)[0]);
    });
  }

  State evolve(const Reconstruction<State> &q0, const State &here,
               [[maybe_unused]] const std::array<State, 2> &neighbours, const Number &t) const
  {
    [[maybe_unused]] const Ties ties = this->ties();
    if constexpr (evolution == Evolution::fixpoint) {
      const auto at = [&](const Values<1, Number> &offset) { return q0(offset[0]); };
      return fixpoint(law, at, here, neighbours, t, {scheme.entropy_fix, ties});
    } else if constexpr (evolution == Evolution::predictor) {
      return predictor(law, q0, here, t);
    } else if constexpr (evolution == Evolution::characteristic_predictor) {
      return characteristic_predictor(law, q0, here, t);
    } else {
      const RungeKutta method(law, q0, here, scheme.alpha, t);
      return scheme.entropy_fix ? method.with_entropy_fix(neighbours, ties) : method.plain();
    }
  }
};
} // namespace ActiveFlux::internal
