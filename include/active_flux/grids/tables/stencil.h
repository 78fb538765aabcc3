#pragma once

#include <active_flux/base/array.h>
#include <active_flux/equations/equation.h>
#include <active_flux/grids/grid.h>
#include <active_flux/grids/tables/interleaved.h>
#include <active_flux/grids/tables/stencils.h>
#include <active_flux/numerics/parabola.h>

/// The arrays and the stencils of a TableGrid; see grids/grid.h.
namespace ActiveFlux::internal
{
template <class Number>
struct TableNumbers
{
  explicit TableNumbers(const Array &array) : data(array.data) {}

  Number operator[](const Consecutive &p) const { return load_at<Number>(data + p.first); }
  void set(const Consecutive &p, const Number &x) const { store_at(data + p.first, x); }

  Number operator[](const Scattered &p) const
  {
    return gather<Number>([&](const int lane) { return data[p.slot(lane)]; });
  }

  double *data;
};

template <class State>
struct TableStates
{
  using Number = typename State::value_type;

  explicit TableStates(const Array &array) : numbers(array) {}

  template <class Place>
  State operator[](const Place &p) const
  {
    if constexpr (State::size == 1)
      return {numbers[p]};
    else
      return load_states<State::size, Number>(numbers.data,
                                              [&](const int lane) { return p.slot(lane); });
  }

  void set(const Consecutive &p, const State &q) const
  {
    if constexpr (State::size == 1)
      numbers.set(p, q[0]);
    else
      store_states(numbers.data, p.first, q);
  }

  TableNumbers<Number> numbers;
};

/// At the midpoint of a face, the derivative along it is exact. One ray into each cell gives those
/// across it.
template <class State>
class FaceStencil
{
  using Number = typename State::value_type;
  using Vector = Values<2, Number>;
  using C = FaceColumns;

public:
  static constexpr bool is_face = true;

  FaceStencil(const Stencils &stencils, const TableStates<State> &values,
              const TableStates<State> &centres, const int face, const Mask<Number> &in_use)
      : place{face}, in_use(in_use), value(values[place]),
        row(stencils.faces.view<Number>(face)), across{values[row.at(C::far_left)],
                                                       centres[row.at(C::left)], value,
                                                       centres[row.at(C::right)],
                                                       values[row.at(C::far_right)]},
        start(values[row.at(C::start)]), end(values[row.at(C::end)]), normal(row.vector(C::normal))
  {}

  const Consecutive place;
  const Mask<Number> in_use;
  const State value;

  template <class Flux>
  State divergence(const Flux &flux) const
  {
    std::array<State, 5> normal_flux;
    unroll<5>([&](const int i) { normal_flux[i] = along(flux(across[i]), normal); });
    const auto at_start = flux(start);
    const auto at_end = flux(end);
    return along(std::array{at_end[0] - at_start[0], at_end[1] - at_start[1]},
                 row.vector(C::flux_along)) +
           slopes(normal_flux, row.vector(C::flux_left));
  }

  template <class Function>
  void for_each_kink(const Function &f) const
  {
    f(normal, half_jump());
  }

  template <class Flux>
  State face_mean(const Flux &flux) const
  {
    return simpson(along(flux(row.at(C::start)), normal), along(flux(place), normal),
                   along(flux(row.at(C::end)), normal));
  }

  FaceProfile<State, Vector> profile() const
  {
    return {normal, across, magnitudes(end - start), row.number(C::kink_scale) * half_jump()};
  }

private:
  /// The weighted sum of the slopes into the two cells.
  static State slopes(const std::array<State, 5> &q, const Vector &weights)
  {
    return weights[0] * end_slope(q[2], q[1], q[0]) + weights[1] * end_slope(q[2], q[3], q[4]);
  }

  State half_jump() const
  {
    return row.number(C::jump_along) * (end - start) + slopes(across, row.vector(C::jump_left));
  }

  typename Table<C>::template View<Number> row;
  std::array<State, 5> across;
  State start, end;
  Vector normal;
};

/// At a vertex, the gradient is the least-squares fit to the slopes along the rays. What each slope
/// has beyond it is a kink.
template <class State>
class VertexStencil
{
  using Number = typename State::value_type;
  using C = RayColumns;

public:
  static constexpr bool is_face = false;

  VertexStencil(const Stencils &stencils, const TableStates<State> &values, const int vertex)
      : place{stencils.slots.first_vertex + vertex}, value(values[place]), rays(stencils.rays),
        vertex(vertex)
  {
    for (int k = 0; k < rays.length(vertex); ++k)
      nodes[k] = {values[ray(k).at(C::middle)], values[ray(k).at(C::far)]};
  }

  const Consecutive place;
  const State value;

  template <class Flux>
  State divergence(const Flux &flux) const
  {
    const auto here = flux(value);
    State sum = State::zero();
    for (int k = 0; k < rays.length(vertex); ++k) {
      const auto middle = flux(nodes[k][0]);
      const auto far = flux(nodes[k][1]);
      unroll<2>([&](const int d) {
        sum += ray(k).number(C::flux_weight + d) * end_slope(here[d], middle[d], far[d]);
      });
    }
    return sum;
  }

  template <class Function>
  void for_each_kink(const Function &f) const
  {
    std::array<State, max_rays> slopes;
    std::array<State, 2> gradient = {State::zero(), State::zero()};
    for (int k = 0; k < rays.length(vertex); ++k) {
      slopes[k] = end_slope(value, nodes[k][0], nodes[k][1]);
      unroll<2>([&](const int d) {
        gradient[d] += (ray(k).number(C::weight) * ray(k).number(C::direction + d)) * slopes[k];
      });
    }
    for (int k = 0; k < rays.length(vertex); ++k)
      f(ray(k).vector(C::direction),
        ray(k).number(C::weight) * (slopes[k] - along(gradient, ray(k).vector(C::to_far))));
  }

private:
  auto ray(const int k) const { return rays.view<Number>(vertex, k); }

  const Table<C> &rays;
  int vertex;
  std::array<std::array<State, 2>, max_rays> nodes; ///< The middle and the far one of each ray.
};
} // namespace ActiveFlux::internal
