#pragma once

#include <active_flux/schemes/box_fixpoint.h>
#include <active_flux/schemes/box_splitting.h>
#include <active_flux/schemes/kernel_base.h>
#include <active_flux/schemes/plane_safeguard.h>

namespace ActiveFlux::internal
{
/// A step with the fixpoint operator, or a stage of flux splitting, in 2D.
template <class Law, class Number>
class PlaneKernel : public KernelBase<Law, Number>
{
  using Base = KernelBase<Law, Number>;
  using Base::law;
  using Base::scheme;

public:
  using Base::Base;

  void advance(Tile<2> &tile, const double dt, const Limits &limits) const override
  {
    using Grid = BoxGrid<Base::n, Number>;
    const Grid grid(tile);
    const int reach = scheme.safeguard ? PlaneSafeguard<Law, Grid>::reach : 1;
    grid.find_centres(reach + 2);
    if (scheme.evolution == Evolution::flux_splitting) {
      BoxSplitting(law, grid).propose(dt, reach);
    } else if constexpr (Law::is_scalar_law) {
      const BoxFixpoint evolution(law, grid, {scheme.entropy_fix, this->ties()});
      evolution.move_points(dt, reach);
      for (const PrescribedPoint<2> &point : tile.prescribed_points)
        this->impose(point, evolution.halves.of_kind(point.kind).data, tile.new_values(point.kind),
                     limits);
      evolution.find_fluxes(reach);
    }
    finish_plane_step(law, scheme.safeguard, grid, dt, limits);
  }
};
} // namespace ActiveFlux::internal
