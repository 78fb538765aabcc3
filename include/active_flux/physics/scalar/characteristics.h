#pragma once

#include <active_flux/grids/on_grid.h>
#include <active_flux/operators/workspace.h>
#include <active_flux/physics/scalar/fixpoint.h>
#include <active_flux/physics/scalar/plane_reconstruction.h>
#include <active_flux/physics/scalar/sectors.h>

/// The fixpoint operator of Barsukow (2021) in 2D.
namespace ActiveFlux::internal
{
/// Calls `f(point, q0, starts)` with the reconstruction around each point, and with the four values
/// one cell away from which the entropy fix starts.
template <class Number, class Function>
void for_each_patch(const BlockGrid<2, 1, Number> &grid, const Fields<BlockGrid<2, 1, Number>> &u,
                    const Function &f)
{
  grid.for_each_stencil(u.old_values, u.centres, [=](const auto &point) {
    constexpr int kind = std::decay_t<decltype(point)>::point_kind;
    const auto node = [&](const int i, const int j) {
      return point.node(point.place.along(0, i).along(1, j));
    };
    const BoxPatch<extends(kind, 0) ? 3 : 5, extends(kind, 1) ? 3 : 5, Number> q0(
        [&](const int i, const int j) { return node(i, j)[0]; },
        {grid.inverse_width(point.place, 0), grid.inverse_width(point.place, 1)});
    f(point.place, q0, std::array{node(2, 0), node(-2, 0), node(0, 2), node(0, -2)});
  });
}

template <class Number, class Function>
void for_each_patch(const TableGrid<2, 1, Number> &grid, const Fields<TableGrid<2, 1, Number>> &u,
                    const Function &f)
{
  using C = SectorColumns;
  const Stencils<2> &stencils = grid.stencils;
  grid.for_each_point([&stencils, u, f](const Consecutive &point, const Mask<Number> &) {
    const int p = point.first;
    stencils.sectors.fetch_ahead(p);
    stencils.starts.fetch_ahead(p);
    std::array<Sector<Number>, max_rays<2>> sectors;
    const Sectors<Number> q0 = {sectors.data(), stencils.sectors.length(p)};
    for (int k = 0; k < q0.size; ++k) {
      const auto row = stencils.sectors.view<Number>(p, k);
      const auto node = [&](const int i, const int j) {
        return u.old_values[row.at(3 * i + j)][0];
      };
      sectors[k] = {{row.template vector<2>(C::first_dual), row.template vector<2>(C::second_dual)},
                    row.template vector<2>(C::twist),
                    row.template vector<2>(C::parity),
                    row.number(C::origin),
                    Sector<Number>::interpolate(node)};
    }
    const auto row = stencils.starts.view<Number>(p);
    std::array<Values<1, Number>, 4> starts;
    unroll<4>([&](const int l) { starts[l] = row.number(l) * u.old_values[row.at(l)]; });
    f(point, q0, starts);
  });
}

/// Sets the point values in the middle and at the end of the step.
template <class Law, class Grid>
void follow_characteristics(const Law &law, const EntropyFix &fix, const Grid &grid,
                            const Fields<Grid> &u)
{
  using Number = typename Grid::Number;
  for_each_patch(grid, u, [&law, fix, u](const auto &point, const auto &q0, const auto &starts) {
    const auto here = u.old_values[point];
    const auto half = fixpoint(law, q0, here, starts, Number(0.5 * u.dt), fix);
    const auto full = fixpoint(law, q0, here, starts, Number(u.dt), fix);
    u.half_values.set(point, half);
    u.new_values.set(point, full);
  });
}

/// Simpson's rule in time and over each face. `sense(stencil)` is called at each face too.
template <class Law, class Grid, class Sense>
void integrate_fluxes(const Law &law, const Grid &grid, const Fields<Grid> &u, const Sense &sense)
{
  grid.template for_each_stencil<true>(u.old_values, u.centres, [&law, u, sense](const auto &face) {
    const auto flux = face.face_mean([&](const auto &node) {
      return mean_flux(law, u.old_values[node], u.half_values[node], u.new_values[node]);
    });
    sense(face);
    u.fluxes.set(face.place, flux);
  });
}
} // namespace ActiveFlux::internal
