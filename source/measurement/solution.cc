#include <active_flux/base/threads.h>
#include <active_flux/measurement/solution.h>

namespace ActiveFlux::internal
{
namespace
{
/// Halves the deviations of some states from their average until all are admissible.
template <int dim>
void draw_in_together(const ConservationLaw<dim> &law, std::vector<Components> &states,
                      const Components &average)
{
  constexpr int most_halvings = 8;
  const auto is_admissible = [&](const Components &q) { return law.is_admissible(q); };
  for (int halvings = 0;
       halvings <= most_halvings && !std::all_of(states.begin(), states.end(), is_admissible);
       ++halvings)
    for (Components &q : states)
      for (std::size_t c = 0; c < q.size(); ++c)
        q[c] = halvings < most_halvings ? 0.5 * (q[c] + average[c]) : average[c];
}

template <int dim>
double node_weight(const Topology<dim> &topology, const std::size_t cell, const int node)
{
  return topology.mesh.has_own_weights ? topology.mesh.cells[cell].weights[node]
                                       : simpson_weight<dim>(node);
}
} // namespace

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
Components Solution<dim>::totals() const
{
  Components sums = grid.totals(values);
  grid.ranks().sum(sums.begin(), sums.size());
  return sums;
}

template <int dim>
double Solution<dim>::potential_energy() const
{
  const Layout<dim> &layout = grid.layout;
  const int potential = n_unknowns(law);
  long double sum = 0.;
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    const auto slots = grid.slots_of_cell(k);
    const int cell = slots[centre_node<dim>];
    const auto tilt = [&](const int node) {
      return (values(slots[node], 0) - values(cell, 0)) *
             (values(slots[node], potential) - values(cell, potential));
    };
    double mean = values(cell, 0) * values(cell, potential);
    for (int node = 0; node < n_nodes<dim>; ++node)
      mean += node_weight(*layout.topology, k, node) * tilt(node);
    sum += layout.volumes[k] * mean;
  }
  return grid.ranks().sum(static_cast<double>(sum));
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
      draw_in_together(law, states, nodes.average);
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
