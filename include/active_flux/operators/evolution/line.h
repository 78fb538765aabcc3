#pragma once

#include <active_flux/numerics/fixpoint.h>
#include <active_flux/numerics/line_reconstruction.h>
#include <active_flux/numerics/runge_kutta.h>
#include <active_flux/operators/workspace.h>

/// The evolution operators of Barsukow (2021) in 1D.
namespace ActiveFlux::internal
{
/// Sets the point values in the middle and at the end of the step, and the fluxes from Simpson's
/// rule in time. `evolve(q0, here, neighbours, t)` is the operator, on a `Reconstruction` q0.
template <class Reconstruction, class Law, class Grid, class Operator>
void evolve_with(const Law &law, const Limiter limiter, const Grid &grid, const Fields<Grid> &u,
                 const Operator &evolve)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  constexpr int reach = Reconstruction::reach;
  grid.for_each_point([=, &law](auto point, const Mask<Number> &) {
    point.kind = 0;
    LineStencil<reach, State> stencil;
    unroll<2 * reach + 1>(
        [&](const int k) { stencil.points[k] = u.old_values[point.along(0, 2 * (k - reach))]; });
    unroll<2 * reach>([&](const int k) {
      const auto cell = point.along(0, 2 * (k - reach) + 1);
      stencil.averages[k] = u.old_values[cell];
      stencil.widths[k] = grid.width(cell, 0);
      stencil.inverse_widths[k] = grid.inverse_width(cell, 0);
    });
    const Reconstruction q0(stencil, limiter);
    const State here = stencil.points[reach];
    const std::array<State, 2> neighbours = {stencil.points[reach - 1], stencil.points[reach + 1]};
    const State half = evolve(q0, here, neighbours, Number(0.5 * u.dt));
    const State full = evolve(q0, here, neighbours, Number(u.dt));
    u.half_values.set(point, half);
    u.new_values.set(point, full);
    u.fluxes.set(point, mean_flux(law, here, half, full)[0]);
  });
}

/// Chooses the operator that `resolve` has accepted for the law.
template <class Law, class Grid>
void evolve_points(const Law &law, const Scheme &scheme, const Ties ties, const Grid &grid,
                   const Fields<Grid> &u)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using Neighbours = std::array<State, 2>;
  const auto usual = [&law, options = FixpointOptions{scheme.entropy_fix, ties}](
                         const auto &q0, const State &here,
                         [[maybe_unused]] const Neighbours &neighbours, const Number &t) {
    if constexpr (Law::is_scalar_law)
      return fixpoint(
          law, [&](const Values<1, Number> &offset) { return q0(offset[0]); }, here, neighbours, t,
          options);
    else
      return static_cast<void>(options), predictor(law, q0, here, t);
  };
  // Two parabolas are all that the usual operators need without a limiter, and much the cheaper.
  if (scheme.evolution == (Law::is_scalar_law ? Evolution::fixpoint : Evolution::predictor))
    return scheme.limiter == Limiter::none
               ? evolve_with<TwoParabolas<State>>(law, scheme.limiter, grid, u, usual)
               : evolve_with<FourCells<State>>(law, scheme.limiter, grid, u, usual);

  if constexpr (has_characteristic_variables<Law>) {
    if (scheme.evolution == Evolution::runge_kutta)
      evolve_with<FourCells<State>>(law, scheme.limiter, grid, u,
                                    [&, ties](const auto &q0, const State &here,
                                              const Neighbours &neighbours, const Number &t) {
                                      const RungeKutta method(law, q0, here, scheme.alpha, t);
                                      return scheme.entropy_fix
                                                 ? method.with_entropy_fix(neighbours, ties)
                                                 : method.plain();
                                    });
    else // For a scalar law, the two forms of the predictor operator are the same.
      evolve_with<FourCells<State>>(
          law, scheme.limiter, grid, u,
          [&](const auto &q0, const State &here, const Neighbours &, const Number &t) {
            return characteristic_predictor(law, q0, here, t);
          });
  }
}

/// Renews the fluxes at the points that a prescribed boundary has changed.
template <class Law>
void integrate_prescribed_fluxes(const Law &law, const Workspace<1> &work, const Stage &stage)
{
  work.boundary->for_each_prescribed_face([&](const int slot, const auto &, const auto &) {
    const auto at = [&](const Array &values) {
      return to_values<Law::n_components>(values.read(slot));
    };
    work.fluxes.write(slot, to_components(mean_flux(law, at(stage.old_values), at(work.half_values),
                                                    at(stage.new_values))[0]));
  });
}
} // namespace ActiveFlux::internal
