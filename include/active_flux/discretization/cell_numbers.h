#pragma once

#include <active_flux/discretization/topology.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

#include <unordered_map>

/// From deal.II's cells and degrees of freedom to the points and cells of a Layout. Those that this
/// rank owns are counted as in the layout, and the ghosts follow them.
namespace ActiveFlux::internal
{
/// The number of the point or the cell that each degree of freedom of the first component stands
/// for. It knows those of this rank's cells, the means of the ghost cells, and on the general path
/// the points of the ghost cells too.
struct DofNumbers
{
  static constexpr unsigned int unset = std::numeric_limits<unsigned int>::max();

  template <int dim>
  explicit DofNumbers(const dealii::DoFHandler<dim> &dof_handler)
      : of_owned(dof_handler.n_locally_owned_dofs(), unset),
        first(of_owned.empty() ? 0 : dof_handler.locally_owned_dofs().nth_index_in_set(0))
  {}

  bool is_owned(const std::size_t dof) const { return dof - first < of_owned.size(); }

  unsigned int operator[](const std::size_t dof) const
  {
    return is_owned(dof) ? of_owned[dof - first] : of_others.at(dof);
  }

  /// It is `unset` at first.
  unsigned int &entry(const std::size_t dof)
  {
    return is_owned(dof) ? of_owned[dof - first] : of_others.try_emplace(dof, unset).first->second;
  }

  std::vector<unsigned int> of_owned;
  std::size_t first;
  std::unordered_map<std::size_t, unsigned int> of_others;
};

/// The number that deal.II gives to a node which is counted with x running fastest.
template <int dim>
int hierarchic_node(int lexicographic);

/// The degrees of freedom of one cell. Its nodes are counted with the first of its own directions
/// running fastest, and the one in the middle stands for the mean.
template <int dim>
class CellDofs
{
public:
  explicit CellDofs(const dealii::DoFHandler<dim> &dof_handler)
      : indices(dof_handler.get_fe().n_dofs_per_cell())
  {
    for (unsigned int i = 0; i < indices.size(); ++i)
      order.push_back(dof_handler.get_fe().component_to_system_index(
          i / n_nodes<dim>, hierarchic_node<dim>(i % n_nodes<dim>)));
  }

  template <class Cell>
  void read(const Cell &cell)
  {
    cell->get_dof_indices(indices);
  }

  std::size_t operator()(const int node, const int c = 0) const
  {
    return indices[order[c * n_nodes<dim> + node]];
  }

private:
  std::vector<dealii::types::global_dof_index> indices;
  std::vector<unsigned int> order;
};

/// The number of an active cell, which may be a ghost.
template <int dim, class Cell>
std::size_t number_of(const Cell &cell, const Topology<dim> &topology)
{
  return (*topology.dofs)[cell->dof_index(0)];
}

/// The numbers of the points of one cell, by its nodes, and in the middle that of the cell.
template <int dim>
class CellNumbers
{
public:
  CellNumbers(const dealii::DoFHandler<dim> &dof_handler, const Topology<dim> &topology)
      : dofs(dof_handler), known(*topology.dofs)
  {}

  template <class Cell>
  void read(const Cell &cell)
  {
    dofs.read(cell);
    for (int node = 0; node < n_nodes<dim>; ++node)
      numbers[node] = known[dofs(node)];
  }

  std::size_t operator[](const int node) const { return numbers[node]; }
  std::size_t cell() const { return numbers[centre_node<dim>]; }

  CellDofs<dim> dofs;

private:
  const DofNumbers &known;
  std::array<unsigned int, n_nodes<dim>> numbers;
};

/// The same cell in another DoFHandler.
template <int dim, class Cell>
typename dealii::DoFHandler<dim>::cell_iterator
with_dofs(const Cell &cell, const dealii::DoFHandler<dim> &dof_handler)
{
  return {&dof_handler.get_triangulation(), cell->level(), cell->index(), &dof_handler};
}

/// Calls `f(cell)` for the active cells that this rank owns.
template <class Mesh, class Function>
void for_each_own_cell(const Mesh &mesh, const Function &f)
{
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned())
      f(cell);
}

/// The number of a cell among the children of its parent.
template <class CellIterator>
int parent_corner_of(const CellIterator &cell)
{
  int corner = 0;
  while (cell->level() > 0 && cell->parent()->child_index(corner) != cell->index())
    ++corner;
  return corner;
}
} // namespace ActiveFlux::internal
