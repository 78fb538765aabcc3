#include <active_flux/discretization/read_mesh.h>
#include <active_flux/discretization/shape_reader.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

namespace ActiveFlux::internal
{
namespace
{
/// The mean of the vertices around a node. Opposite ones are added first, so that it is the same
/// from each cell that has the node.
template <int dim>
Values<dim> straight_position(const std::array<Values<dim>, std::size_t{1} << dim> &vertices,
                              const int node)
{
  std::array<Values<dim>, std::size_t{1} << dim> around;
  int n = 0;
  for (int v = 0; v < 1 << dim; ++v)
    if (is_corner_of<dim>(node, v))
      around[n++] = vertices[v];
  for (; n > 1; n /= 2)
    for (int i = 0; i < n / 2; ++i)
      around[i] = 0.5 * (around[i] + around[n - 1 - i]);
  return around[0];
}

/// How far a node may lie from its place in a straight cell. Mesh generators leave such errors.
template <int dim>
double straightness_tolerance(const Shape<dim> &shape, const int node)
{
  double size = 0.;
  for (int d = 0; d < dim; ++d)
    if (node_offset(node, d) == 0)
      size = std::max(size, norm(shape.tangent(node, d)));
  return 1e-9 * size + 1e-14 * (norm(shape.origin) + norm(shape.nodes.back()));
}
} // namespace

template <int dim>
ShapeReader<dim>::ShapeReader(const Placement<dim> &placement)
{
  static const dealii::FE_Nothing<dim> no_element;
  if (placement.mapping)
    mapped = std::make_unique<dealii::FEValues<dim>>(
        *placement.mapping, no_element, dealii::QSimpson<dim>(), dealii::update_quadrature_points);
}

template <int dim>
ShapeReader<dim>::~ShapeReader() = default;

template <int dim>
void ShapeReader<dim>::read(const typename dealii::Triangulation<dim>::cell_iterator &cell)
{
  std::array<Values<dim>, std::size_t{1} << dim> vertices;
  for (int v = 0; v < 1 << dim; ++v)
    vertices[v] = to_values<dim>(cell->vertex(v));
  shape = Shape<dim>::straight(vertices);
  is_curved = is_moved = false;
  const auto is_off = [&](const int node, const Values<dim> &x) {
    return !(norm(to_values<dim>(mapped->quadrature_point(node)) - x) <=
             straightness_tolerance(shape, node));
  };
  if (mapped) {
    mapped->reinit(cell);
    for (int v = 0; v < 1 << dim; ++v)
      if (is_off(vertex_node(v), vertices[v])) {
        vertices[v] = to_values<dim>(mapped->quadrature_point(vertex_node(v)));
        is_moved = true;
      }
    if (is_moved)
      shape = Shape<dim>::straight(vertices);
  }

  auto nodes = shape.nodes;
  for (int node = 0; node < n_nodes<dim>; ++node) {
    Values<dim> x = straight_position<dim>(vertices, node);
    if (mapped && n_sides_at<dim>(node) < dim && is_off(node, x)) {
      x = to_values<dim>(mapped->quadrature_point(node));
      nodes[node] = x - shape.origin;
      is_curved = true;
    }
    positions[node] = to_position(x);
  }
  shape.nodes = nodes;
}

template <int dim>
bool is_deformed(const dealii::Triangulation<dim> &mesh, const Placement<dim> &placement)
{
  if (!placement.mapping)
    return false;
  ShapeReader<dim> reader(placement);
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned())
      if (reader.read(cell); reader.is_curved || reader.is_moved)
        return true;
  return false;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template class ShapeReader<dim>;                                                                 \
  template bool is_deformed(const dealii::Triangulation<dim> &, const Placement<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
