#include <active_flux/discretization/cell_numbers.h>
#include <active_flux/discretization/ghost_points.h>
#include <active_flux/solver/nodal_values.h>

#include <deal.II/lac/full_matrix.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
void check_field(const FieldView<dim> &field, const dealii::Triangulation<dim> &mesh)
{
  const dealii::DoFHandler<dim> &dofs = field.dof_handler;
  if (!dofs.has_active_dofs() || &dofs.get_triangulation() != &mesh)
    throw InputError(
        "a field needs a DoFHandler with degrees of freedom on the solver's Triangulation");
  if (field.size != dofs.n_dofs())
    throw InputError(text("the vector of a field has ", field.size,
                          " entries, but its DoFHandler has ", dofs.n_dofs()));
  if (dofs.has_hp_capabilities() || !dofs.get_fe().is_primitive())
    throw InputError("a field needs one element for all cells that is made of scalar ones, such as "
                     "FE_Q or FE_DGQ");
  if (field.component >= dofs.get_fe().n_components())
    throw InputError(text("the element of a field has no component ", field.component));
}

template <int dim>
dealii::LinearAlgebra::distributed::Vector<double> with_ghosts(const FieldView<dim> &field)
{
  dealii::LinearAlgebra::distributed::Vector<double> vector;
  fit(vector, field.dof_handler);
  for (const auto i : field.dof_handler.locally_owned_dofs())
    vector(i) = field.entry(i);
  vector.update_ghost_values();
  return vector;
}

/// Each shape function of the field's component at each node.
template <int dim>
dealii::FullMatrix<double> shape_values(const FieldView<dim> &field)
{
  const dealii::FiniteElement<dim> &fe = field.dof_handler.get_fe();
  dealii::FullMatrix<double> values(n_nodes<dim>, fe.n_dofs_per_cell());
  for (int node = 0; node < n_nodes<dim>; ++node) {
    dealii::Point<dim> x;
    for (int d = 0; d < dim; ++d)
      x[d] = 0.5 * (1 + node_offset(node, d));
    for (unsigned int i = 0; i < values.n(); ++i)
      values(node, i) = fe.shape_value_component(i, x, field.component);
  }
  return values;
}
} // namespace

template <int dim>
std::vector<double> nodal_values(const FieldView<dim> &field,
                                 const dealii::DoFHandler<dim> &own_dofs, const Layout<dim> &layout)
{
  const Communicator &ranks = layout.topology->ranks;
  ranks.together([&] { check_field(field, own_dofs.get_triangulation()); });
  const auto vector = with_ghosts(field);
  const dealii::FullMatrix<double> shapes = shape_values(field);

  // The largest value that any cell gives a point, and minus the smallest.
  std::vector<double> values(layout.n_points() + layout.n_cells()), ends(2 * layout.n_points());
  PointCollector<dim> collector(layout, points_of(layout, ends.data(), 2));

  CellNumbers<dim> numbers(own_dofs, *layout.topology);
  std::vector<dealii::types::global_dof_index> indices(shapes.n());
  for_each_own_cell(own_dofs, [&](const auto &cell) {
    numbers.read(cell);
    with_dofs(cell, field.dof_handler)->get_dof_indices(indices);
    for (int node = 0; node < n_nodes<dim>; ++node) {
      double x = 0.;
      for (std::size_t i = 0; i < indices.size(); ++i)
        x += shapes(node, i) * vector(indices[i]);
      if (node == centre_node<dim>)
        values[layout.n_points() + numbers.cell()] = x;
      else
        collector.offer(numbers[node], std::array{x, -x}.data());
    }
  });
  collector.share();
  for (std::size_t p = 0; p < layout.n_points(); ++p)
    values[p] = 0.5 * (collector(p, 0) - collector(p, 1));

  if (ranks.any(
          !std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); })))
    throw InputError("a field has a value that is not finite");
  return values;
}

template <int dim>
void set_component(const std::vector<double> &values, const int component,
                   const dealii::DoFHandler<dim> &own_dofs, const Layout<dim> &layout,
                   double *state)
{
  for (std::size_t p = 0; p < layout.n_points(); ++p)
    state[layout.point(p)[component]] = values[p];

  GhostPoints<dim> points(layout, 1);
  points.fetch(values.data());
  CellNumbers<dim> numbers(own_dofs, *layout.topology);
  for_each_own_cell(own_dofs, [&](const auto &cell) {
    numbers.read(cell);
    const std::size_t k = numbers.cell();
    state[layout.average(k)[component]] = average_of(*layout.topology, k, [&](const int node) {
      return node == centre_node<dim> ? values[layout.n_points() + k] : points(numbers[node], 0);
    });
  });
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<double> nodal_values(const FieldView<dim> &,                                \
                                            const dealii::DoFHandler<dim> &, const Layout<dim> &); \
  template void set_component(const std::vector<double> &, int, const dealii::DoFHandler<dim> &,   \
                              const Layout<dim> &, double *);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
