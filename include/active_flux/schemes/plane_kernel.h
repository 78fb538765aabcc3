#pragma once

#include <active_flux/schemes/box/fixpoint.h>
#include <active_flux/schemes/box/splitting.h>
#include <active_flux/schemes/kernel_base.h>
#include <active_flux/schemes/mesh/fixpoint.h>
#include <active_flux/schemes/mesh/splitting.h>
#include <active_flux/schemes/plane_safeguard.h>

namespace ActiveFlux::internal
{
/// A step with the fixpoint operator, or a stage of flux splitting, in 2D: on a tile, or on any
/// mesh.
template <class Law, class Number>
class PlaneKernel : public KernelBase<Law, Number>, public MeshKernel
{
  using Base = KernelBase<Law, Number>;
  using Base::law;
  using Base::scheme;
  using AnyGrid = MeshGrid<Base::n, Number>;

public:
  using Base::Base;

  void advance(Tile<2> &tile, const double dt, const Limits &limits) const override
  {
    using Grid = BoxGrid<Base::n, Number>;
    const Grid grid(tile);
    const int reach = scheme.safeguard ? PlaneSafeguard<Law, Grid>::reach : 1;
    const EdgeSensor sensor(law, limits);
    grid.find_centres(reach + 2);
    if (scheme.evolution == Evolution::flux_splitting) {
      BoxSplitting(law, grid).propose(sensor, dt, reach + 1);
    } else if constexpr (Law::is_scalar_law) {
      const BoxFixpoint evolution(law, grid, {scheme.entropy_fix, this->ties()});
      evolution.move_points(dt, reach);
      for (const PrescribedPoint<2> &point : tile.prescribed_points)
        this->impose(point, evolution.halves.of_kind(point.kind).data, tile.new_values(point.kind),
                     limits);
      evolution.find_fluxes(reach);
      if (scheme.safeguard)
        grid.sense_edges(sensor, reach + 1);
    }
    finish_plane_step(law, scheme.safeguard, grid, dt, limits);
  }

  void move_points(Workspace &work, const double dt, const Limits &limits) const override
  {
    const AnyGrid grid(work);
    const EdgeSensor sensor(law, limits);
    work.has_rough_edges = false;
    grid.find_centres();
    if (scheme.evolution == Evolution::flux_splitting) {
      MeshSplitting(law, grid, dt).propose(sensor);
    } else if constexpr (Law::is_scalar_law) {
      follow_characteristics(law, grid, dt, {scheme.entropy_fix, this->ties()});
      if (scheme.safeguard)
        grid.sense_edges(sensor);
    }
  }

  void integrate_fluxes([[maybe_unused]] Workspace &work) const override
  {
    if constexpr (Law::is_scalar_law)
      internal::integrate_fluxes(law, AnyGrid(work));
  }

  void finish(Workspace &work, const double dt, const Limits &limits) const override
  {
    finish_plane_step(law, scheme.safeguard, AnyGrid(work), dt, limits);
  }
};
} // namespace ActiveFlux::internal
