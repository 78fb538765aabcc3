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

/// One component of an array of states, for reading.
template <class Number>
struct TableComponent
{
  explicit TableComponent(const Array &array) : data(array.data), stride(array.slot_stride) {}

  template <class Place>
  Number operator[](const Place &p) const
  {
    return gather<Number>([&](const int lane) { return data[stride * p.slot(lane)]; });
  }

  const double *data;
  std::ptrdiff_t stride;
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
      scatter_states(numbers.data, q, [&](const int lane) { return p.slot(lane); });
  }

  TableNumbers<Number> numbers;
};

/// The change of a flux along a vector.
template <class Fluxes, class Vector>
auto change_along(const Fluxes &start, Fluxes end, const Vector &vector)
{
  unroll<Vector::size>([&](const int d) { end[d] -= start[d]; });
  return along(end, vector);
}

/// At the midpoint of a face, the derivatives along it are exact. One ray into each cell gives
/// those across it.
template <int dim, class State>
class FaceStencil
{
  using Number = typename State::value_type;
  using Vector = Values<dim, Number>;
  using C = MidpointColumns<dim>;

public:
  static constexpr bool is_face = true;

  template <class Nodes>
  FaceStencil(const Stencils<dim> &stencils, const Nodes &values, const Nodes &centres,
              const int face, const Mask<Number> &in_use)
      : place{face}, in_use(in_use), value(values[place]),
        row(stencils.midpoints.template view<Number>(face)), across{values[row.at(C::far_left)],
                                                                    centres[row.at(C::left)], value,
                                                                    centres[row.at(C::right)],
                                                                    values[row.at(C::far_right)]},
        normal(vector(C::normal))
  {
    unroll<dim - 1>([&](const int l) {
      const int middle = C::nodes + centre_node<dim - 1>;
      lines[l] = {values[row.at(middle - node_stride(l))], values[row.at(middle + node_stride(l))]};
    });
  }

  const Consecutive place;
  const Mask<Number> in_use;
  const State value;

  template <class Flux>
  auto divergence(const Flux &flux) const
  {
    std::array<decltype(along(flux(value), normal)), 5> normal_flux;
    unroll<5>([&](const int i) { normal_flux[i] = along(flux(across[i]), normal); });
    auto sum = slopes(normal_flux, C::flux_across);
    unroll<dim - 1>([&](const int l) {
      sum += change_along(flux(lines[l][0]), flux(lines[l][1]), vector(C::flux_along + l * dim));
    });
    return sum;
  }

  template <class Function>
  void for_each_kink(const Function &f) const
  {
    f(normal, half_jump());
  }

  template <class Flux>
  auto face_mean(const Flux &flux) const
  {
    constexpr int middle = centre_node<dim - 1>;
    const auto part = [&](const auto &node, const int j) {
      return along(flux(node), vector(C::mean_weights + j * dim));
    };
    auto sum = part(place, middle);
    unroll<middle>([&](const int j) {
      const int opposite = 2 * middle - j;
      sum += part(row.at(C::nodes + j), j) + part(row.at(C::nodes + opposite), opposite);
    });
    return sum;
  }

  /// Calls `f(weight in the gradient, middle node, far node)` for the ray into the left cell.
  template <class Function>
  void for_each_ray(const Function &f) const
  {
    f(row.number(C::flux_across) * normal, across[1], across[0]);
  }

  Scattered node(const int j) const { return row.at(C::nodes + j); }

  FaceProfile<State, Vector> profile() const
  {
    std::array<State, 2 * (dim - 1)> change;
    unroll<2 * (dim - 1)>([&](const int i) { change[i] = lines[i / 2][i % 2] - value; });
    return {normal, across, change, row.number(C::kink_scale) * half_jump()};
  }

private:
  Vector vector(const int column) const { return row.template vector<dim>(column); }

  /// The sum of the slopes into the two cells, with the weights from a column on.
  template <class Value>
  Value slopes(const std::array<Value, 5> &q, const int column) const
  {
    return multiply_add(row.number(column), end_slope(q[2], q[1], q[0]),
                        row.number(column + 1) * end_slope(q[2], q[3], q[4]));
  }

  State half_jump() const
  {
    State sum = slopes(across, C::jump_across);
    unroll<dim - 1>(
        [&](const int l) { sum += row.number(C::jump_along + l) * (lines[l][1] - lines[l][0]); });
    return sum;
  }

  typename Table<C>::template View<Number> row;
  std::array<State, 5> across;
  std::array<std::array<State, 2>, dim - 1> lines; ///< The ends of each.
  Vector normal;
};

/// At a vertex, the gradient is the least-squares fit to the slopes along the rays. What each slope
/// has beyond it is a kink. At the midpoint of an edge, the same holds across that edge. `group` is
/// that of the Slots.
template <int dim, int group, class State>
class CornerStencil
{
  using Number = typename State::value_type;
  using Vector = Values<dim, Number>;
  using C = RayColumns<dim>;
  using Line = LineColumns<dim>;
  static constexpr bool has_line = group + 1 < dim;

public:
  static constexpr bool is_face = false;

  template <class Nodes>
  CornerStencil(const Stencils<dim> &stencils, const Nodes &values, const Consecutive &place)
      : place(place), value(values[place]), stencils(stencils),
        item(place.first - stencils.slots.points[group].first),
        n_rays(stencils.rays[group].length(item))
  {
    stencils.rays[group].fetch_ahead(item);
    if constexpr (has_line)
      stencils.lines.fetch_ahead(item);
    for (int k = 0; k < n_rays; ++k)
      nodes[k] = {values[ray(k).at(C::middle)], values[ray(k).at(C::far)]};
    if constexpr (has_line)
      ends = {values[line().at(Line::start)], values[line().at(Line::end)]};
  }

  const Consecutive place;
  const State value;

  template <class Flux>
  auto divergence(const Flux &flux) const
  {
    const auto here = flux(value);
    auto sum = std::decay_t<decltype(here[0])>::zero();
    if constexpr (has_line)
      sum = change_along(flux(ends[0]), flux(ends[1]),
                         line().template vector<dim>(Line::flux_weight));
    for (int k = 0; k < n_rays; ++k) {
      const Vector weight = vector(k, C::flux_weight);
      sum += end_slope(along(here, weight), along(flux(nodes[k][0]), weight),
                       along(flux(nodes[k][1]), weight));
    }
    return sum;
  }

  template <class Function>
  void for_each_kink(const Function &f) const
  {
    std::array<State, max_rays<dim>> slopes;
    std::array<State, dim> gradient;
    gradient.fill(State::zero());
    for (int k = 0; k < n_rays; ++k) {
      slopes[k] = end_slope(value, nodes[k][0], nodes[k][1]);
      if constexpr (has_line)
        slopes[k] -= ray(k).number(C::shear) * (ends[1] - ends[0]);
      unroll<dim>([&](const int d) {
        gradient[d] += (ray(k).number(C::weight) * ray(k).number(C::direction + d)) * slopes[k];
      });
    }
    for (int k = 0; k < n_rays; ++k)
      f(vector(k, C::direction),
        ray(k).number(C::weight) * (slopes[k] - along(gradient, vector(k, C::to_far))));
  }

  /// Calls `f(weight in the gradient, middle node, far node)`.
  template <class Function>
  void for_each_ray(const Function &f) const
  {
    for (int k = 0; k < n_rays; ++k)
      f(vector(k, C::flux_weight), nodes[k][0], nodes[k][1]);
  }

private:
  auto ray(const int k) const { return stencils.rays[group].template view<Number>(item, k); }
  auto line() const { return stencils.lines.template view<Number>(item); }
  Vector vector(const int k, const int column) const { return ray(k).template vector<dim>(column); }

  const Stencils<dim> &stencils;
  int item, n_rays;
  std::array<State, 2> ends;
  std::array<std::array<State, 2>, max_rays<dim>>
      nodes; ///< The middle and the far one of each ray.
};
} // namespace ActiveFlux::internal
