#include <active_flux/refinement/cell_row.h>

namespace ActiveFlux::internal
{
template <int dim>
void RowFormat<dim>::merge(const std::array<const double *, 1 << dim> &children, double *row) const
{
  // A running mean keeps the bits of a constant.
  std::copy_n(children[0], average(n_components), row);
  row[level] -= 1.;
  for (std::size_t i = 1; i < children.size(); ++i) {
    const double *child = children[i];
    row[volume] += child[volume];
    for (int c = 0; c < n_components; ++c)
      row[average(c)] += child[volume] / row[volume] * (child[average(c)] - row[average(c)]);
    for (std::size_t m = maximum(0); m < maximum(n_maxima); m += 2)
      if (std::pair(child[m], -child[m + 1]) > std::pair(row[m], -row[m + 1]))
        std::copy_n(child + m, 2, row + m);
  }

  for (int node = 0; node < n_nodes<dim>; ++node) {
    int child = 0, vertex = 0;
    for (int d = 0; d < dim; ++d) {
      child |= static_cast<int>(node_offset(node, d) > 0) << d;
      vertex |= static_cast<int>(node_offset(node, d) >= 0) << d;
    }
    for (int column = 0; column < n_columns; ++column)
      row[value(node, column)] = children[child][value(vertex_node(vertex), column)];
  }
}

template <int dim>
Subdivided<dim>::Subdivided(const RowFormat<dim> &format, const double *row)
    : format(format), row(row), subnodes(format.n_columns)
{
  for (int column = 0; column < format.n_columns; ++column)
    subdivide<dim>([&](const int node) { return row[format.value(node, column)]; },
                   at_quarter<double>, subnodes[column].data());
}

template <int dim>
Components Subdivided<dim>::allowed_state(const int subnode, const Sharing<dim> &sharing)
{
  const auto state_in = [&](const Subnodes &columns) {
    Components q(format.n_components);
    for (int c = 0; c < format.n_components; ++c)
      q[c] = columns[c][subnode];
    return q;
  };
  const Components q = state_in(subnodes);
  if (sharing.is_allowed(q))
    return q;

  for (int c = straight.size(); c < format.n_components; ++c)
    subdivide<dim>(
        [&](const int node) { return own_state(node)[c]; },
        [](const double near, const double middle, double) { return 0.5 * (near + middle); },
        straight.emplace_back().data());
  const Components safe = state_in(straight);
  const double fraction = sharing.fraction(safe, q);
  return fraction > 0. ? towards(safe, q, fraction) : safe;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template struct RowFormat<dim>;                                                                  \
  template class Subdivided<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
