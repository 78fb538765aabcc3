#pragma once

#include <active_flux/discretization/read_mesh.h>
#include <active_flux/solver/vectors.h>

#include <deal.II/fe/fe_system.h>

namespace ActiveFlux::internal
{
/// The layout of a DoFHandler, which notices when that is out of date, and converts between the
/// states of a program and those on the layout. The latter have physical means. All ranks take part
/// in each call.
template <int dim>
class TrackedMesh
{
public:
  /// The element has `n_element_components` whenever the degrees of freedom are distributed here.
  TrackedMesh(dealii::DoFHandler<dim> &dof_handler, int n_element_components,
              MeshChoices<dim> choices);

  enum class Status
  {
    current,
    changed,     ///< The vertices have moved, or the unknowns have new numbers.
    without_dofs ///< There are none, or they are those of an earlier mesh.
  };

  Status status() const;

  /// Whether the cells are others than at the last reading.
  bool has_new_cells() const { return cells_have_changed; }

  /// Reads the mesh. The degrees of freedom keep their numbers.
  void read();

  /// Distributes the degrees of freedom, and reads the mesh.
  void distribute();

  /// Throws an InputError unless a state suits the mesh.
  void check(const StateView &state) const;

  /// The entries of a state on the layout. They lie in `buffer`, unless the state is compact.
  const double *to_layout(const StateView &state, std::vector<double> &buffer);

  /// The same for entries that may be changed, and then given to `write_back`.
  std::vector<double> &open(const StateHandle<dim> &state, std::vector<double> &buffer);

  /// Sets a state to entries on the layout. If `resizes`, it first gets its size on this mesh.
  /// The `values` are used up.
  void write_back(std::vector<double> &values, const StateHandle<dim> &state, bool resizes);

  /// A DoFHandler gives it as a constant, although no Triangulation with cells is one.
  dealii::Triangulation<dim> &triangulation() const
  {
    return const_cast<dealii::Triangulation<dim> &>(dof_handler.get_triangulation());
  }

  dealii::DoFHandler<dim> &dof_handler;
  MeshChoices<dim> choices;
  Layout<dim> layout;

private:
  /// The numbers on some cells, by which a renumbering shows.
  std::vector<dealii::types::global_dof_index> fingerprint() const;

  /// See `entries_of_dofs`. Throws an InputError if the element is scalar and the state is not.
  const std::vector<std::size_t> &entries();

  const dealii::FESystem<dim> element;
  std::optional<std::vector<std::size_t>> known_entries;
  std::size_t n_dofs = 0;
  std::vector<typename dealii::DoFHandler<dim>::active_cell_iterator> witnesses;
  std::vector<dealii::types::global_dof_index> known_fingerprint;
  bool cells_have_changed = false, has_moved = false;
  std::array<boost::signals2::scoped_connection, 4> connections;
};
} // namespace ActiveFlux::internal
