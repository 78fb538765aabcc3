#include <active_flux/numerics/parabola.h>
#include <active_flux/simulation/output/patches.h>

namespace ActiveFlux::internal
{
namespace
{
/// deal.II writes a name into the XML as it is. ParaView shows only one array of each name.
std::string xml_name(const std::string &name, const std::vector<std::string> &taken)
{
  const std::map<char, std::string> entities = {
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}};
  std::string result;
  for (const char c : name)
    result += entities.count(c) > 0
                  ? entities.at(c)
                  : std::string(1, std::iscntrl(static_cast<unsigned char>(c)) != 0 ? ' ' : c);
  while (result.empty() || std::count(taken.begin(), taken.end(), result) > 0)
    result += '_';
  return result;
}

/// At a jump, a parabola can leave the admissible states, where no velocity or pressure is
/// defined. The picture then shows a state nearer to the average.
template <int dim>
Components drawn_in(const ConservationLaw<dim> &law, Components q, const Components &average)
{
  for (int halvings = 0; !law.is_admissible(q); ++halvings) {
    if (halvings == 8)
      return average;
    for (std::size_t c = 0; c < q.size(); ++c)
      q[c] = 0.5 * (q[c] + average[c]);
  }
  return q;
}
} // namespace

template <int dim>
Patches<dim>::Patches(const Domain<dim> &domain, const ConservationLaw<dim> &law,
                      const std::vector<char> &limited)
    : domain(domain), law(law), columns(law),
      // VTK's curved cells hold the reconstruction exactly, but deal.II has none in 1D.
      n_subdivisions(dim == 1 && domain.layout.topology->n_cells <= 100000 ? 8 : 2),
      limited(limited)
{
  for (const std::string suffix : {"", "_average"})
    for (const Component &component : columns.components) {
      names.push_back(component.direction > 0 ? names.back()
                                              : xml_name(component.variable.name + suffix, names));
      if (component.direction == 0)
        vectors.emplace_back(names.size() - 1, names.size() + dim - 2, names.back(),
                             dealii::DataComponentInterpretation::component_is_part_of_vector);
    }
  names.push_back(xml_name("limited", names));

  cells.reserve(domain.layout.n_cells());
  for (const auto &cell : domain.dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cells.push_back(cell);
}

template <int dim>
void Patches<dim>::build(const std::size_t begin, const std::size_t end,
                         std::vector<Patch> &patches) const
{
  patches.resize(end - begin);
  CellDofs<dim> dofs(domain.dof_handler);
  Nodes nodes;
  nodes.fill(Components(domain.layout.n_components));
  for (std::size_t k = begin; k < end; ++k) {
    Patch &patch = patches[k - begin];
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.patch_index = k - begin;
    patch.n_subdivisions = n_subdivisions;
    for (int v = 0; v < 1 << dim; ++v)
      patch.vertices[v] = cells[k]->vertex(v);
    dofs.read(cells[k]);
    double share = 0.;
    for (int node = 0; node < dofs.n_nodes; ++node) {
      const bool is_owned = dofs.is_owned(node);
      for (int c = 0; c < domain.layout.n_components; ++c)
        nodes[node][c] = is_owned ? domain.state.local_element(dofs.local(node, c))
                                  : domain.state(dofs(node, c));
      if (node != dofs.mean && is_owned && limited[dofs.local(node)] != 0)
        share += 1. / dofs.mean;
    }
    if constexpr (dim == 1)
      fill(patch, nodes, Vector2::zero(), share);
    else
      fill(patch, nodes, shape_of(cells[k]).skew(), share);
  }
}

template <int dim>
void Patches<dim>::fill(Patch &patch, const Nodes &nodes, const Vector2 &skew,
                        const double limited_share) const
{
  const Components &average = nodes.back();
  const auto of_average = columns.values(average);
  patch.data.reinit(names.size(), dealii::Utilities::pow(n_subdivisions + 1, dim), true);
  for (unsigned int point = 0; point < patch.data.n_cols(); ++point) {
    const auto values =
        columns.values(drawn_in(law, reconstruction_at(point, nodes, skew), average));
    for (std::size_t c = 0; c < columns.components.size(); ++c) {
      patch.data(c, point) = static_cast<float>(values[c]);
      patch.data(columns.components.size() + c, point) = static_cast<float>(of_average[c]);
    }
    patch.data(names.size() - 1, point) = static_cast<float>(limited_share);
  }
}

template <int dim>
Components Patches<dim>::reconstruction_at(const unsigned int point, const Nodes &nodes,
                                           [[maybe_unused]] const Vector2 &skew) const
{
  if (dim == 2 && node_at[point % 3][point / 3] != centre_node)
    return nodes[node_at[point % 3][point / 3]];
  Components q(domain.layout.n_components);
  for (std::size_t c = 0; c < q.size(); ++c) {
    const auto at = [&](const int node) { return Values<1>{nodes[node][c]}; };
    if constexpr (dim == 1) {
      q[c] =
          Parabola<Values<1>, double>::through(at(0), at(2), at(1))(1. * point / n_subdivisions)[0];

    } else {
      const std::array vertices = {at(0), at(1), at(2), at(3)};
      const std::array edges = {at(4), at(5), at(6), at(7)};
      q[c] = centre_value(vertices, edges, at(centre_node) - skew_excess(vertices, edges, skew))[0];
    }
  }
  return q;
}

template class Patches<1>;
template class Patches<2>;
} // namespace ActiveFlux::internal
