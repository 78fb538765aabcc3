#pragma once

#include <active_flux/numerics/flux_splitting.h>
#include <active_flux/schemes/kernel_base.h>
#include <active_flux/schemes/line/safeguard.h>

namespace ActiveFlux::internal
{
/// A forward Euler stage of flux splitting in 1D.
template <class Law, class Number>
class LineSplittingKernel : public KernelBase<Law, Number>
{
  using Base = KernelBase<Law, Number>;
  using Base::law;
  using typename Base::State;

public:
  using Base::Base;

  void advance(Tile<1> &tile, const double dt, const Limits &limits) const override
  {
    propose(tile, dt);
    finish_line_step<Number>(law, this->scheme.safeguard, tile, dt, limits);
  }

private:
  ACTIVE_FLUX_KERNEL void propose(Tile<1> &tile, const double dt) const
  {
    const LineArrays<State> a(tile);
    const StateArray<1, State> centres{tile.scratch_states(0)};
    const StateArray<1, State> centre_fluxes{tile.scratch_states(1)};
    tile.for_each_pack<Number>(a.margin + 1, a.margin + 1, [&](const int i) {
      const State centre = middle_value(a.points[i], a.averages[i], a.points[i + 1]);
      centres.set(i, centre);
      centre_fluxes.set(i, law.flux(centre)[0]);
      a.fluxes.set(i, law.flux(a.points[i])[0]);
    });
    tile.for_each_pack<Number>(0, 0, [&](const int i) {
      // Half the derivatives into the left and the right cell.
      const auto slopes = [&](const auto &at_points, const auto &at_centres) {
        return std::pair{(0.5 * a.inverse_widths[i - 1]) *
                             end_slope(at_points[i], at_centres[i - 1], at_points[i - 1]),
                         (0.5 * a.inverse_widths[i]) *
                             end_slope(at_points[i], at_centres[i], at_points[i + 1])};
      };
      const auto [q_left, q_right] = slopes(a.points, centres);
      const auto [f_left, f_right] = slopes(a.fluxes, centre_fluxes);
      const State q = a.points[i];
      const State damping = Damping(law, q)(Values<1, Number>{Number(1.)}, q_left + q_right);
      a.new_points.set(i, q + Number(dt) * (damping - (f_right - f_left)));
    });
  }
};
} // namespace ActiveFlux::internal
