#include <active_flux/numerics/parabola.h>
#include <active_flux/output/patches.h>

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

/// VTK's curved cells hold the reconstruction exactly, but deal.II has none in 1D, and in 3D they
/// take 2 kB each.
template <int dim>
unsigned int subdivisions(const std::size_t n_cells)
{
  constexpr std::size_t many = 100000;
  return dim == 1 && n_cells <= many ? 8 : dim == 3 && n_cells > many ? 1 : 2;
}
} // namespace

template <int dim>
Patches<dim>::Patches(const SolutionView<dim> &solution, const ConservationLaw<dim> &law,
                      const std::vector<char> &limited, const CellColumns &further,
                      const VtuFrame &frame)
    : n_subdivisions(subdivisions<dim>(solution.layout.topology->n_cells)), solution(solution),
      law(law), columns(law), limited(limited), further(further), frame(frame),
      is_mapped(solution.layout.topology->placement.mapping && !solution.layout.topology->box)
{
  for (const std::string suffix : {"", "_average"})
    for (const Component &component : columns.components) {
      names.push_back(component.direction > 0 ? names.back()
                                              : xml_name(component.variable.name + suffix, names));
      if (const double scale = frame.scale_of(component.variable.name); scale != 1.)
        scales[names.back()] = scale;
      if (component.direction == 0)
        vectors.emplace_back(names.size() - 1, names.size() + dim - 2, names.back(),
                             dealii::DataComponentInterpretation::component_is_part_of_vector);
    }
  for (const Component &component : columns.components)
    column_scales.push_back(frame.scale_of(component.variable.name));
  for (const std::string &name : further.names) {
    names.push_back(xml_name(name, names));
    if (const double scale = column_scales.emplace_back(frame.scale_of(name)); scale != 1.)
      scales[names.back()] = scale;
  }
  names.push_back(xml_name("limited", names));

  cells.reserve(solution.layout.n_cells());
  for (const auto &cell : solution.dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cells.push_back(cell);
}

template <int dim>
auto Patches<dim>::build(const std::size_t begin, const std::size_t end) const -> std::vector<Patch>
{
  std::vector<Patch> patches(end - begin);
  CellDofs<dim> dofs(solution.dof_handler, solution.layout);
  Nodes nodes;
  Components average;
  for (std::size_t k = begin; k < end; ++k) {
    Patch &patch = patches[k - begin];
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.patch_index = k - begin;
    patch.n_subdivisions = n_subdivisions;
    patch.points_are_available = is_mapped;
    for (int v = 0; v < 1 << dim; ++v)
      for (int d = 0; d < dim; ++d)
        patch.vertices[v][d] = frame.coordinate(d, cells[k]->vertex(v)[d]);
    const double limited_share = read(cells[k], dofs, nodes, average);
    fill(patch, number_of(dofs), nodes, average, limited_share);
  }
  return patches;
}

template <int dim>
double Patches<dim>::read(const typename dealii::DoFHandler<dim>::active_cell_iterator &cell,
                          CellDofs<dim> &dofs, Nodes &nodes, Components &average) const
{
  const int n = solution.layout.n_components;
  dofs.read(cell);
  double limited_share = 0.;
  for (int i = 0; i < dofs.n_nodes; ++i) {
    const int node = hierarchic_node<dim>(i);
    const bool is_owned = dofs.is_owned(node);
    nodes[i].resize(n);
    for (int c = 0; c < n; ++c)
      nodes[i][c] = is_owned ? solution.state.local_element(dofs.local(node, c))
                             : solution.state(dofs(node, c));
    if (node != dofs.mean && is_owned && limited[dofs.local(node)] != 0)
      limited_share += 1. / dofs.mean;
  }

  Components &centre = nodes[dofs.n_nodes / 2];
  average = centre;
  for (int c = 0; c < n; ++c)
    centre[c] = centre_value(
        *solution.layout.topology, number_of(dofs), [&](const int node) { return nodes[node][c]; },
        average[c]);
  return limited_share;
}

template <int dim>
void Patches<dim>::fill(Patch &patch, const std::size_t cell, const Nodes &nodes,
                        const Components &average, const double limited_share) const
{
  const auto of_average = columns.values(average);
  const int n_steps = static_cast<int>(n_subdivisions);
  Index<dim> extent;
  extent.fill(n_steps + 1);
  patch.data.reinit(names.size() + (is_mapped ? dim : 0), product(extent), true);
  unsigned int point = 0;
  for_each_index(Index<dim>{}, extent, [&](const Index<dim> &index) {
    int node = 0;
    Position<dim> x;
    for (int d = dim - 1; d >= 0; --d) {
      node = 3 * node + 2 * index[d] / n_steps;
      x[d] = 1. * index[d] / n_steps;
    }
    Components q = nodes[node];
    for (std::size_t c = 0; c < q.size() && n_steps > 2; ++c)
      q[c] = interpolate<dim>([&](const int i) { return nodes[i][c]; }, x);

    const auto values = columns.values(drawn_in(law, q, average));
    for (std::size_t c = 0; c < columns.components.size(); ++c) {
      patch.data(c, point) = static_cast<float>(values[c] / column_scales[c]);
      patch.data(columns.components.size() + c, point) =
          static_cast<float>(of_average[c] / column_scales[c]);
    }
    for (std::size_t c = 0, n = columns.components.size(); c < further.names.size(); ++c)
      patch.data(2 * n + c, point) =
          static_cast<float>(further.values[c][cell] / column_scales[n + c]);
    if (is_mapped) {
      const Shape<dim> &shape = solution.layout.topology->mesh.cells[cell].shape;
      const Values<dim> position = shape.origin + shape.offset(x);
      for (int d = 0; d < dim; ++d)
        patch.data(names.size() + d, point) = static_cast<float>(frame.coordinate(d, position[d]));
    }
    patch.data(names.size() - 1, point++) = static_cast<float>(limited_share);
  });
}

template class Patches<1>;
template class Patches<2>;
template class Patches<3>;
} // namespace ActiveFlux::internal
