#pragma once

#include <active_flux/equations/equation.h>
#include <active_flux/numerics/fixpoint.h>
#include <active_flux/numerics/sectors.h>
#include <active_flux/schemes/mesh/grid.h>

/// The fixpoint operator on any mesh.
namespace ActiveFlux::internal
{
template <class Law, class Grid>
void follow_characteristics(const Law &law, const Grid &grid, const double dt,
                            const FixpointOptions &options)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using C = SectorColumns;
  const Stencils &stencils = grid.stencils;
  const typename Grid::States halves = {grid.work.halves.data()};
  grid.for_each_pack(grid.slots.end_of_points(), [&](const int p) {
    stencils.sectors.fetch_ahead(p);
    stencils.starts.fetch_ahead(p);
    std::array<Sector<Number>, max_spokes> sectors;
    const Sectors<Number> q0 = {sectors.data(), stencils.sectors.length(p)};
    for (int k = 0; k < q0.size; ++k) {
      const auto row = stencils.sectors.view<Number>(p, k);
      const auto node = [&](const int i, const int j) {
        return grid.old_values[row.at(3 * i + j)][0];
      };
      sectors[k] = {{row.vector(C::first_dual), row.vector(C::second_dual)},
                    row.vector(C::twist),
                    row.vector(C::parity),
                    row.number(C::origin),
                    Sector<Number>::interpolate(node)};
    }
    const auto row = stencils.starts.view<Number>(p);
    std::array<State, 4> starts;
    unroll<4>([&](const int l) { starts[l] = row.number(l) * grid.old_values[row.at(l)]; });
    const State here = grid.old_values[Consecutive{p}];
    halves.set({p}, fixpoint(law, q0, here, starts, Number(0.5 * dt), options));
    grid.new_values.set({p}, fixpoint(law, q0, here, starts, Number(dt), options));
  });
}

/// Simpson's rule in time and along each face.
template <class Law, class Grid>
void integrate_fluxes(const Law &law, const Grid &grid)
{
  using C = FaceColumns;
  const typename Grid::States halves = {grid.work.halves.data()};
  grid.for_each_pack(grid.slots.n_faces, [&](const int f) {
    const auto face = grid.stencils.faces.template view<typename Grid::Number>(f);
    const auto at = [&](const auto &p) {
      return along(mean_flux(law, grid.old_values[p], halves[p], grid.new_values[p]),
                   face.vector(C::normal));
    };
    grid.fluxes.set({f}, simpson(at(face.at(C::start)), at(Consecutive{f}), at(face.at(C::end))));
  });
}
} // namespace ActiveFlux::internal
