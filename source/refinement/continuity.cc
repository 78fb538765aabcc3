#include <active_flux/discretization/hanging.h>
#include <active_flux/refinement/continuity.h>

#include <utility>

namespace ActiveFlux::internal
{
namespace
{
/// Gives the points of this rank on a side of a cell, which must lie on that side of its parent,
/// the values of the parent's parabolas. `dofs` are those of the cell.
template <int dim>
void follow_parent(const typename dealii::DoFHandler<dim>::cell_iterator &cell, const int side,
                   const CellDofs<dim> &dofs, GhostedVector &vector)
{
  const int corner = parent_corner_of(cell);
  // A node of the parent is a vertex of a child, which is this one where there is a choice.
  const auto at_parent = [&](const int node, const int c) {
    int child = 0;
    int vertex = 0;
    for (int d = 0; d < dim; ++d) {
      const int offset = node_offset(node, d);
      const bool is_upper = offset == 0 ? extends(corner, d) : offset > 0;
      child |= static_cast<int>(is_upper) << d;
      vertex |= static_cast<int>(offset == 0 ? !is_upper : is_upper) << d;
    }
    return std::as_const(vector)(cell->parent()->child(child)->vertex_dof_index(vertex, c));
  };
  const auto n_components = static_cast<int>(cell->get_fe().n_components());
  for_each_hanging_node<dim>(
      outer_node<dim>(corner, side), [&](const int j, const int n, const auto &master) {
        const int node = hierarchic_node<dim>(side_node(side, j));
        for (int c = 0; c < n_components && dofs.is_owned(node); ++c)
          vector.local_element(dofs.local(node, c)) = hanging_value<dim>(
              n, [&](const int i) { return at_parent(side_node(side, master(i)), c); });
      });
}

/// The midpoint of an edge or a face that is divided takes the value of the vertex there.
template <int dim, class Object>
void follow_children(const Object &object, const CellDofs<dim> &dofs, const int n_components,
                     GhostedVector &vector)
{
  if (!object->has_children())
    return;
  const auto child = object->child(0);
  for (int c = 0; c < n_components; ++c)
    if (const std::size_t entry = object->dof_index(c) - dofs.first_owned; entry < dofs.n_owned)
      vector.local_element(entry) =
          std::as_const(vector)(child->vertex_dof_index(child->n_vertices() - 1, c));
}
} // namespace

template <int dim>
void close_level_jumps([[maybe_unused]] const dealii::DoFHandler<dim> &dof_handler,
                       [[maybe_unused]] GhostedVector &vector)
{
  if constexpr (dim > 1) {
    const auto n = static_cast<int>(dof_handler.get_fe().n_components());
    CellDofs<dim> dofs(dof_handler);
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      for (int side = 0; side < 2 * dim && !cell->is_artificial(); ++side)
        if (!cell->at_boundary(side) && cell->neighbor(side)->level() < cell->level()) {
          dofs.read(cell);
          follow_parent<dim>(cell, side, dofs, vector);
        }
      if (!cell->is_locally_owned())
        continue;
      for (const auto &face : cell->face_iterators())
        follow_children(face, dofs, n, vector);
      if constexpr (dim == 3)
        for (const unsigned int l : cell->line_indices())
          follow_children(cell->line(l), dofs, n, vector);
    }
    vector.update_ghost_values();
  }
}

template <int dim>
void interpolate_on_parents(
    const dealii::DoFHandler<dim> &dof_handler, GhostedVector &vector,
    const std::function<bool(const typename dealii::DoFHandler<dim>::cell_iterator &,
                             const CellDofs<dim> &)> &is_new_child)
{
  if (dim == 1)
    return;
  CellDofs<dim> dofs(dof_handler);
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (!cell->is_artificial()) {
      dofs.read(cell);
      for (int d = 0; d < dim && is_new_child(cell, dofs); ++d)
        follow_parent<dim>(cell, 2 * d + (parent_corner_of(cell) >> d & 1), dofs, vector);
    }
  vector.update_ghost_values();
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void close_level_jumps(const dealii::DoFHandler<dim> &, GhostedVector &);               \
  template void interpolate_on_parents<dim>(                                                       \
      const dealii::DoFHandler<dim> &, GhostedVector &,                                            \
      const std::function<bool(const dealii::DoFHandler<dim>::cell_iterator &,                     \
                               const CellDofs<dim> &)> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
