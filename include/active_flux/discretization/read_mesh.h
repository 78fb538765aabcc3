#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/discretization/points.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/numerics/parabola.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/tria.h>

/// From deal.II's cells to the flat tables of a Topology.
namespace ActiveFlux::internal
{

/// The number of a cell among the children of its parent.
template <class CellIterator>
int parent_corner_of(const CellIterator &cell)
{
  int corner = 0;
  while (cell->level() > 0 && cell->parent()->child_index(corner) != cell->index())
    ++corner;
  return corner;
}

template <int dim>
Communicator ranks_of(const dealii::Triangulation<dim> &mesh)
{
  return mesh.locally_owned_subdomain() == dealii::numbers::invalid_subdomain_id
             ? Communicator()
             : Communicator(MPI_Comm_c2f(mesh.get_communicator()));
}

/// The number that deal.II gives to a node which is counted with x running fastest.
template <int dim>
int hierarchic_node(int lexicographic);

/// The numbers of the degrees of freedom of one cell, by node and component.
template <int dim>
class CellDofs
{
public:
  static constexpr int n_nodes = internal::n_nodes<dim>;
  static constexpr int mean = n_nodes - 1;

  explicit CellDofs(const dealii::DoFHandler<dim> &dof_handler)
      : indices(dof_handler.get_fe().n_dofs_per_cell())
  {
    const dealii::FiniteElement<dim> &fe = dof_handler.get_fe();
    for (unsigned int i = 0; i < indices.size(); ++i)
      order.push_back(fe.component_to_system_index(i / n_nodes, i % n_nodes));
    const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
    n_owned = owned.n_elements();
    first_owned = n_owned > 0 ? owned.nth_index_in_set(0) : 0;
  }

  /// The entries of a state on a layout. The DoFHandler may number the places alone.
  CellDofs(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout)
      : CellDofs(dof_handler)
  {
    if (static_cast<int>(dof_handler.get_fe().n_components()) < layout.n_components) {
      ownership = &layout.topology->ownership;
      first_owned *= layout.n_components;
      n_owned *= layout.n_components;
    }
  }

  template <class Cell>
  void read(const Cell &cell)
  {
    cell->get_dof_indices(indices);
  }

  std::size_t operator()(const int node, const int c = 0) const
  {
    return ownership != nullptr ? ownership->entry(indices[order[node]], c)
                                : indices[order[c * n_nodes + node]];
  }

  /// The position of a number among those that this rank owns, if `is_owned`.
  std::size_t local(const int node, const int c = 0) const
  {
    return (*this)(node, c) - first_owned;
  }
  bool is_owned(const int node) const { return local(node) < n_owned; }

  /// The number of an owned cell among the cells of a layout.
  std::size_t number_in(const Layout<dim> &layout) const
  {
    return local(mean) - layout.average(0)[0];
  }

  std::size_t first_owned, n_owned;

private:
  const Ownership *ownership = nullptr;
  std::vector<dealii::types::global_dof_index> indices;
  std::vector<unsigned int> order;
};

/// The new number of each degree of freedom that this rank owns.
using Renumbering = std::vector<dealii::types::global_dof_index>;

/// What `sort_dofs` does, for states with `n_components`. With a scalar element, the DoFHandler
/// numbers the places, which takes a quarter of the memory. The positions on a box are not listed.
/// The renumbering is also stored in `applied`, unless that is null.
template <int dim>
Layout<dim> read_mesh(dealii::DoFHandler<dim> &dof_handler, int n_components, Paths paths,
                      const Placement<dim> &placement = {}, Renumbering *applied = nullptr);

/// Lists the positions of the points and centres on a box, as `sort_dofs` promises.
template <int dim>
void list_positions(Layout<dim> &layout);

/// Gives a place its numbers in a renumbering.
template <int dim>
void number_place(const Layout<dim> &layout, const std::size_t place, const CellDofs<dim> &dofs,
                  const int node, Renumbering &numbers)
{
  if (numbers.size() < layout.n_dofs())
    numbers[dofs.local(node)] = dofs.first_owned + place;
  else
    for (int c = 0; c < layout.n_components; ++c)
      numbers[dofs.local(node, c)] = dofs.first_owned + layout.place(place)[c];
}

/// The mesh as a box, if it is one. `topology` must know its ranks, corners and number of cells.
template <int dim>
std::optional<Box<dim>> as_box(const dealii::Triangulation<dim> &mesh,
                               const Topology<dim> &topology);

/// Orders the places of a layout that knows how many points it has.
template <int dim>
Renumbering order_box(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
                      Topology<dim> &topology);

/// The same for any other mesh.
template <int dim>
Renumbering order_cells(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout);

/// Fills in the GeneralMesh, its measures and the positions of the layout, once the degrees of
/// freedom are in that order.
template <int dim>
void read_cells(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
                Topology<dim> &topology);
} // namespace ActiveFlux::internal
