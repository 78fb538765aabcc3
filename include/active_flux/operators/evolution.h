#pragma once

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

inline EntropyFix entropy_fix_of(const Scheme &scheme)
{
  return {scheme.entropy_fix, scheme.safeguard ? Ties::mean : Ties::first};
}

/// Whether the evolution operators apply to a law: only its flux changes its states.
template <class Law>
constexpr bool is_homogeneous = !has_source<Law> && !has_product<Law> && Law::n_given_fields == 0;

/// Chooses the operator that `resolve` has accepted for the law.
template <class Law, class Grid>
void evolve_points(const Law &law, const Scheme &scheme, const Grid &grid, const Fields<Grid> &u)
{
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using Neighbours = std::array<State, 2>;
  const EntropyFix fix = entropy_fix_of(scheme);
  const auto usual = [&law, fix](const auto &q0, const State &here, const Neighbours &neighbours,
                                 const Number &t) {
    return ModuleOf<Law>::evolve(law, q0, here, neighbours, t, fix);
  };
  // Two parabolas are all that the usual operators need without a limiter, and much the cheaper.
  if (scheme.evolution ==
      (ModuleOf<Law>::has_straight_characteristics ? Evolution::fixpoint : Evolution::predictor))
    return scheme.limiter == Limiter::none
               ? evolve_with<TwoParabolas<State>>(law, scheme.limiter, grid, u, usual)
               : evolve_with<FourCells<State>>(law, scheme.limiter, grid, u, usual);

  if constexpr (has_characteristic_variables<Law>) {
    if (scheme.evolution == Evolution::runge_kutta)
      evolve_with<FourCells<State>>(law, scheme.limiter, grid, u,
                                    [&, fix](const auto &q0, const State &here,
                                             const Neighbours &neighbours, const Number &t) {
                                      const RungeKutta method(law, q0, here, scheme.alpha, t);
                                      return fix.is_on
                                                 ? method.with_entropy_fix(neighbours, fix.ties)
                                                 : method.plain();
                                    });
    else // With one component, the two forms of the predictor operator are the same.
      evolve_with<FourCells<State>>(
          law, scheme.limiter, grid, u,
          [&](const auto &q0, const State &here, const Neighbours &, const Number &t) {
            return characteristic_predictor(law, q0, here, t);
          });
  }
}

/// Makes the point values in the middle and at the end of the step meet the boundary conditions,
/// and makes them continuous at hanging nodes.
template <class Law>
void close_evolved_points(const Law &law, const Workspace<Law::dimension> &work, const Stage &stage)
{
  const auto set = set_of(law, stage.limits);
  work.boundary->impose(set, work.half_values, stage.old_values, stage.prescribed_during);
  work.boundary->impose(set, stage.new_values, stage.old_values, stage.prescribed_after);
  work.constrain(work.half_values);
  work.constrain(stage.new_values);
}

/// Proposes the new point values and the fluxes of a whole step. `resolve` accepts these operators
/// only where this function does anything.
template <class Law, class Grid, class Sense>
void evolve_on_line([[maybe_unused]] const Law &law, [[maybe_unused]] const Scheme &scheme,
                    [[maybe_unused]] const Grid &grid,
                    [[maybe_unused]] const Workspace<Grid::dimension> &work,
                    [[maybe_unused]] const Stage &stage, [[maybe_unused]] const Sense &sense)
{
  if constexpr (Law::dimension == 1 && Grid::is_block && Law::has_eigenvectors &&
                is_homogeneous<Law>) {
    evolve_points(law, scheme, grid, Fields<Grid>(work, stage));
    close_evolved_points(law, work, stage);
    // A prescribed boundary has changed its point, and so the flux there.
    for (const PrescribedFace<1> &face : work.boundary->prescribed_faces) {
      const auto at = [&](const Array &values) {
        return to_values<Law::n_components>(values.read(face.slot));
      };
      const auto flux =
          mean_flux(law, at(stage.old_values), at(work.half_values), at(stage.new_values));
      work.fluxes.write(face.slot, to_components(flux[0]));
    }
    sense.look_at_all_faces(grid);
  }
}
} // namespace ActiveFlux::internal
