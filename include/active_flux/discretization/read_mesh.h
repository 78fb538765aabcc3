#pragma once

#include <active_flux/discretization/cell_numbers.h>
#include <active_flux/discretization/points.h>

/// From deal.II's cells to the flat tables of a Topology.
namespace ActiveFlux::internal
{
template <int dim>
Communicator ranks_of(const dealii::Triangulation<dim> &mesh)
{
  return mesh.locally_owned_subdomain() == dealii::numbers::invalid_subdomain_id
             ? Communicator()
             : Communicator(MPI_Comm_c2f(mesh.get_communicator()));
}

/// How a mesh is to be read.
template <int dim>
struct MeshChoices
{
  int n_components; ///< Of the states. The element has as many, or only one.
  Paths paths = Paths::any;
  Placement<dim> placement = {};

  /// Why a box that is refined in parts must take the general path; empty if it need not.
  std::string against_levels = {};
};

/// The layout of a DoFHandler, which is not changed. The positions on a box are not listed. All
/// ranks must call this.
template <int dim>
Layout<dim> read_mesh(const dealii::DoFHandler<dim> &dof_handler, const MeshChoices<dim> &choices);

/// What `sort_dofs` does, for any placement of the cells.
template <int dim>
Layout<dim> read_and_sort(dealii::DoFHandler<dim> &dof_handler, Paths paths,
                          const Placement<dim> &placement);

/// For each degree of freedom that this rank owns, its entry in a state on the layout. The entries
/// of the ghost points follow those of the state, with the components of a point side by side.
template <int dim>
std::vector<std::size_t> entries_of_dofs(const dealii::DoFHandler<dim> &dof_handler,
                                         const Layout<dim> &layout);

// The parts of `read_mesh`. All ranks take part in each call.

/// Gives the topology its box if the mesh is one, and else the reason why not. The topology must
/// know its ranks, corners and number of cells.
template <int dim>
void find_box(const dealii::Triangulation<dim> &mesh, Topology<dim> &topology);

/// Gives a box of one level its share, the layout its volumes, and the degrees of freedom of this
/// rank their numbers.
template <int dim>
DofNumbers order_box(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
                     Topology<dim> &topology);

/// Lays out a box with several levels, and lists its ghosts. Returns nothing if its periodic sides
/// do not suit the fast path.
template <int dim>
std::optional<DofNumbers> read_levels(const dealii::DoFHandler<dim> &dof_handler,
                                      Layout<dim> &layout, Topology<dim> &topology);

/// Calls `f(cell)` for the cells that this rank owns, or else for its ghosts. They come depth
/// first, which keeps neighbours near each other.
template <int dim>
void for_each_in_order(
    const dealii::DoFHandler<dim> &dof_handler, bool are_owned,
    const std::function<void(const typename dealii::DoFHandler<dim>::cell_iterator &)> &f);

/// Gives the degrees of freedom of this rank their numbers on the general path.
template <int dim>
DofNumbers order_cells(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout);

/// Fills in the GeneralMesh, its measures and the positions of the layout.
template <int dim>
void read_cells(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
                Topology<dim> &topology);
} // namespace ActiveFlux::internal
