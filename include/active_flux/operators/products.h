#pragma once

#include <active_flux/operators/given.h>

/// The non-conservative product in q_t + div f(q) + B(q) grad q = 0.
///
/// Around each point, with its state q_m, the stencils and the limiters see the conservation law
/// with the flux f(q) + B(q_m) (q - q_m). That gives the points their whole rate. These functions
/// complete that of the averages. If B is constant, the scheme is conservative.
namespace ActiveFlux::internal
{
/// Notes the gradient of the old values at each point, and over each face the mean of the normal
/// times q - q_m.
template <class Grid>
void differentiate_solution(const Grid &grid, const Workspace<Grid::dimension> &work,
                            const Stage &stage)
{
  using State = typename Grid::State;
  using States = typename Grid::States;
  const Fields<Grid> u(work, stage);
  for (int d = 0; d < Grid::dimension; ++d) {
    const States gradients(work.gradients[d]), moments(work.face_moments[d]);
    const auto direction = Grid::Vector::unit(d);
    grid.for_each_stencil(u.old_values, u.centres, [=](const auto &point) {
      const auto change_along = [&](const State &q) {
        std::array<State, Grid::dimension> flux;
        unroll<Grid::dimension>([&](const int e) { flux[e] = direction[e] * (q - point.value); });
        return flux;
      };
      gradients.set(point.place, point.divergence(change_along));
      if constexpr (std::decay_t<decltype(point)>::is_face)
        moments.set(point.place, point.face_mean([&](const auto &node) {
          return change_along(u.old_values[node]);
        }));
    });
    work.grid->constrain(work.gradients[d], {});
  }
}

/// Takes from the new averages what the fluxes lack of the product. With the average a and
/// B_a = B(a), the mean of the product over a cell is
///
///     B_a mean(grad q) + mean((B(q) - B_a) grad q).
///
/// Gauss's theorem gives the first term, and Simpson's rule the second. In a troubled cell the rest
/// is the integral of B along the straight path from the average to the midpoint of each face, by
/// the midpoint rule. That is a path-conservative scheme (Pares 2006).
template <class Law, class Grid>
void add_products(const Law &law, const Grid &grid, const Workspace<Grid::dimension> &work,
                  const Stage &stage, const bool was_limited)
{
  constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using State = typename Grid::State;
  using Vector = typename Grid::Vector;
  const Fields<Grid> u(work, stage);
  const auto read = [](const std::array<Array, dim> &arrays, const auto &place) {
    std::array<State, dim> parts;
    unroll<dim>([&](const int d) { parts[d] = typename Grid::States(arrays[d])[place]; });
    return parts;
  };
  grid.for_each_cell([=, &law, &work, length = stage.length](const auto &cell) {
    const State average = u.old_values[cell];
    // B(q) - B_a, applied to one change for each direction.
    const auto excess = [&](const State &q, const std::array<State, dim> &changes) {
      State sum = State::zero();
      unroll<dim>([&](const int d) {
        sum += law.nonconservative_product(q, changes[d], Vector::unit(d)) -
               law.nonconservative_product(average, changes[d], Vector::unit(d));
      });
      return sum;
    };

    State smooth = State::zero();
    State on_paths = State::zero();
    grid.for_each_side(cell, [&](const auto &side) {
      const State q = u.old_values[side.face];
      const Number area = abs(side.weight);
      smooth += area * law.nonconservative_product(average, q - average, side.normal) -
                side.weight * excess(q, read(work.face_moments, side.face));
      on_paths +=
          area * law.nonconservative_product(Number(0.5) * (average + q), q - average, side.normal);
    });

    // At the centre B - B_a is of second order, so the mean gradient of the points serves there.
    std::array<State, dim> mean_gradient;
    mean_gradient.fill(State::zero());
    Number weight_of_points(0.);
    grid.for_each_point_of(cell, [&](const auto &point, const Number &weight) {
      const std::array<State, dim> gradient = read(work.gradients, point);
      smooth += weight * excess(u.old_values[point], gradient);
      unroll<dim>([&](const int d) { mean_gradient[d] += weight * gradient[d]; });
      weight_of_points += weight;
    });
    const State centre = u.centres[cell];
    smooth += (1. / weight_of_points - 1.) * excess(centre, mean_gradient);

    auto is_rough = !is_finite_and_admissible(law, centre);
    if (was_limited)
      is_rough = is_rough || limits_any_wave(u.compression[cell]);
    u.new_values.set(cell,
                     u.new_values[cell] - Number(length) * select(is_rough, on_paths, smooth));
  });
}
} // namespace ActiveFlux::internal
