#pragma once

#include <active_flux/diffusion/near_cells.h>
#include <active_flux/diffusion/tuning.h>
#include <active_flux/equations/equation.h>

/// The reconstruction is a continuous function in Q2, so diffusion is continuous Galerkin in that
/// element. With Simpson's rule on the nodes of each cell, the mass matrix is diagonal:
///
///     mass(i) dq(i)/dt = - integral of grad phi(i) . G + integral over the boundary of phi(i) G.n
///
/// `G` is the viscous flux. The *terms* of an equation give it; see diffusion/terms.h.
namespace ActiveFlux::internal
{
/// The slope of the parabola through three values at its start, middle or end: -1, 0 or 1.
template <class Value>
Value slope_at(const int offset, const Value &first, const Value &middle, const Value &last)
{
  const Value chord = last - first;
  return offset == 0 ? chord : multiply_add(2. * offset, (last - middle) - (middle - first), chord);
}

/// The geometry of a pack of cells in a box.
template <int dim, class Number>
struct BoxMetric
{
  static constexpr bool can_be_radial = false;

  Values<dim, Number> inverse_widths;
  Number volume;

  template <class Value>
  Value derivative(int /*node*/, const std::array<Value, dim> &slopes, const int d) const
  {
    return inverse_widths[d] * slopes[d];
  }

  /// The flux along a reference direction, times the weight of the node.
  template <class Value>
  Value weighted(const int node, const std::array<Value, dim> &flux, const int d) const
  {
    return (simpson_weight<dim>(node) * (volume * inverse_widths[d])) * flux[d];
  }
};

/// That of any cells. `at(node)` gives a NodeMetric.
template <int dim, class Function>
struct GeneralMetric
{
  static constexpr bool can_be_radial = dim < 3;

  Function at;
  int radial_power;

  template <class Value>
  Value derivative(const int node, const std::array<Value, dim> &slopes, const int d) const
  {
    const auto inverse = at(node).inverse;
    return along(slopes, Values<dim, typename Value::value_type>::from(
                             [&](const int r) { return inverse[r][d]; }));
  }

  template <class Value>
  Value weighted(const int node, const std::array<Value, dim> &flux, const int d) const
  {
    const auto metric = at(node);
    return along(flux, metric.weight * metric.inverse[d]);
  }
};

template <int dim, class Function>
GeneralMetric<dim, Function> general_metric(const Function &at, const Geometry geometry)
{
  return {at, radial_power(geometry)};
}

/// A tracer's coefficient is its density. Near a vacuum or a shore, a node with little fluid would
/// follow the others in no time, so no node counts for much more than the emptiest one.
template <class Variables, std::size_t n>
void restrain_densities(std::array<Variables, n> &w)
{
  auto least = w[0][0];
  unroll<n>([&](const int i) { least = min(least, w[i][0]); });
  unroll<n>([&](const int i) { w[i][0] = min(w[i][0], (1. / tuning::resolved_density) * least); });
}

/// The integral over a cell in the formula above, for each of its nodes. `w` are the variables of
/// the terms at these nodes.
template <class Terms, class Metric, class Variables, std::size_t n>
auto cell_integrals(const Terms &terms, const Metric &metric, std::array<Variables, n> w)
{
  constexpr int dim = Terms::dimension;
  using Number = typename Variables::value_type;
  using State = Values<Terms::n_components, Number>;
  if constexpr (Terms::is_carried)
    restrain_densities(w);

  std::array<std::array<State, dim>, n> fluxes;
  std::array<Number, n> hoops = {};
  unroll<n>([&](const int node) {
    std::array<Variables, dim> slopes, gradient;
    unroll<dim>([&](const int d) {
      const int middle = node - node_offset(node, d) * node_stride(d);
      slopes[d] = slope_at(node_offset(node, d), w[middle - node_stride(d)], w[middle],
                           w[middle + node_stride(d)]);
    });
    unroll<dim>([&](const int d) { gradient[d] = metric.derivative(node, slopes, d); });
    auto flux = terms.flux(w[node], gradient);
    if constexpr (Metric::can_be_radial && Terms::has_hoop_stress)
      if (metric.radial_power > 0) {
        const auto here = metric.at(node);
        hoops[node] = here.weight * terms.add_hoop_strain(w[node], gradient, here.inverse_radius,
                                                          metric.radial_power, flux);
      }
    unroll<dim>([&](const int d) { fluxes[node][d] = metric.weighted(node, flux, d); });
  });

  std::array<State, n> integrals;
  unroll<n>([&](const int node) {
    unroll<dim>([&](const int d) {
      const int offset = node_offset(node, d);
      const auto f = [&](const int i) { return fluxes[node + (i - offset) * node_stride(d)][d]; };
      const State rise = f(1) - f(-1);
      const State part = offset == 0  ? Number(4.) * rise
                         : offset < 0 ? multiply_add(2., f(-1), f(0)) - rise
                                      : -(multiply_add(2., f(1), f(0)) + rise);
      integrals[node] = d == 0 ? part : integrals[node] + part;
    });
    if constexpr (Metric::can_be_radial && Terms::has_hoop_stress)
      integrals[node][1] += hoops[node];
  });
  return integrals;
}
} // namespace ActiveFlux::internal
