#include <active_flux/base/threads.h>
#include <active_flux/equations/model.h>
#include <active_flux/measurement/solution.h>

namespace ActiveFlux::internal
{

template <int dim>
Components Solution<dim>::Nodes::combine(const std::array<double, n_nodes<dim>> &weights) const
{
  Components q = average;
  for (std::size_t c = 0; c < q.size(); ++c) {
    double excess = 0.;
    for (int node = 0; node < n_nodes<dim>; ++node)
      excess += weights[node] * (values[node][c] - average[c]);
    q[c] += excess;
  }
  return q;
}

template <int dim>
void Solution<dim>::read(const std::size_t cell, Nodes &nodes) const
{
  const auto slots = grid.slots_of_cell(cell);
  for (int node = 0; node < n_nodes<dim>; ++node) {
    nodes.values[node].resize(values.n_components);
    for (int c = 0; c < values.n_components; ++c)
      nodes.values[node][c] = values(slots[node], c);
  }
  nodes.average = nodes.values[centre_node<dim>];
  for (int c = 0; c < values.n_components; ++c)
    nodes.values[centre_node<dim>][c] = centre_value(
        *grid.layout.topology, cell, [&](const int node) { return nodes.values[node][c]; },
        nodes.average[c]);
}

template <int dim>
Components Solution<dim>::shown(const std::size_t cell, const Nodes &nodes,
                                const std::array<double, n_nodes<dim>> &weights) const
{
  Components q = nodes.combine(weights);
  if (const auto &show = law.model().show) {
    // The value at the centre is itself a sum over the points and the average.
    constexpr int centre = centre_node<dim>;
    auto states = nodes.values;
    states[centre] = nodes.average;
    std::array<double, n_nodes<dim>> parts;
    for (int node = 0; node < n_nodes<dim>; ++node) {
      const auto unit = [node](const int other) { return other == node ? 1. : 0.; };
      parts[node] = (node == centre ? 0. : weights[node]) +
                    weights[centre] * centre_value(*grid.layout.topology, cell, unit, unit(centre));
    }
    show(law, states.data(), parts.data(), q);
  }
  return drawn_in(law, q, nodes.average);
}

template <int dim>
Components Solution<dim>::totals() const
{
  Components sums = grid.totals(values);
  grid.ranks().sum(sums.begin(), sums.size());
  return sums;
}

template <int dim>
std::vector<double> Solution<dim>::integrate(const std::size_t n, const Integrand &integrand) const
{
  const Layout<dim> &layout = grid.layout;
  const Topology<dim> &topology = *layout.topology;
  // Either rule gives the average of a cell exactly.
  const bool has_own_weights = topology.mesh.has_own_weights;
  const auto &rule = GaussRule<dim>::points(has_own_weights ? 3 : 2);

  // The parts are the same for any number of threads.
  constexpr std::size_t cells_per_part = 512;
  const std::size_t n_parts = (layout.n_cells() + cells_per_part - 1) / cells_per_part;
  std::vector<std::vector<double>> parts(n_parts);
  const auto integrate_part = [&](const std::size_t part) {
    std::vector<double> &sums = parts[part] = std::vector<double>(n, 0.);
    std::vector<Components> states(rule.size());
    Nodes nodes;
    const std::size_t end = std::min((part + 1) * cells_per_part, layout.n_cells());
    for (std::size_t k = part * cells_per_part; k < end; ++k) {
      read(k, nodes);
      for (std::size_t i = 0; i < rule.size(); ++i)
        states[i] = nodes.combine(rule[i].basis);
      draw_in(law, states.data(), states.data() + states.size(), nodes.average);
      const Shape<dim> shape = shape_of(layout, k);
      for (std::size_t i = 0; i < rule.size(); ++i) {
        const double share = has_own_weights ? shape.density(rule[i].x, topology.geometry()) /
                                                   topology.mesh.cells[k].volume
                                             : 1.;
        integrand(to_position(shape.origin + shape.offset(rule[i].x)), states[i],
                  rule[i].weight * share * layout.volumes[k], sums.data());
      }
    }
  };
  grid.ranks().together([&] {
    for_each_chunk(n_parts, 1, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t part = begin; part < end; ++part)
        integrate_part(part);
    });
  });

  std::vector<double> sums(n, 0.);
  for (const std::vector<double> &part : parts)
    std::transform(part.begin(), part.end(), sums.begin(), sums.begin(), std::plus<>());
  grid.ranks().sum(sums.data(), n);
  return sums;
}

template struct Solution<1>;
template struct Solution<2>;
template struct Solution<3>;
} // namespace ActiveFlux::internal
