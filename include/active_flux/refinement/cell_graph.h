#pragma once

#include <active_flux/discretization/read_mesh.h>
#include <active_flux/refinement/refinement.h>

namespace ActiveFlux::internal
{
/// The cells of a layout and then their ghosts, with those that share a vertex as neighbours. All
/// ranks take part in each call that changes a list with a number for each cell.
template <int dim>
class CellGraph
{
public:
  CellGraph(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
            const Refinement &refinement);

  struct Cell
  {
    typename dealii::DoFHandler<dim>::active_cell_iterator iterator;
    int level;
    std::array<unsigned int, 1 << dim> vertices;
    double fall; ///< Half of its width, in buffers.
  };

  /// Calls `f(number)` at least once for each neighbour of a cell, and for itself.
  template <class Function>
  void for_each_neighbour(const std::size_t cell, const Function &f) const
  {
    for (const unsigned int v : cells[cell].vertices)
      for (unsigned int i = first_cells[v]; i < first_cells[v + 1]; ++i)
        f(cells_at_vertices[i]);
  }

  /// Gives the ghosts the numbers of their owners.
  void share(std::vector<double> &numbers) const;

  /// Raises levels until they fall by no more than one per buffer, as far as they are above
  /// `floor`.
  void spread(std::vector<double> &levels, double floor) const;

  /// Raises the number of each cell to those of its finer neighbours, through all levels.
  void pass_to_coarser(std::vector<double> &numbers) const;

  /// In 2D, deal.II before 9.6 confuses the ends of periodic faces that run in opposite directions.
  /// It may then take any two cells at such faces for neighbours, and hangs if they differ by more
  /// than one level. This raises the `changes` of their levels, which are -1, 0 or 1, so that they
  /// do not. Returns whether that refines another cell.
  bool balance_reversed_faces(std::vector<double> &changes) const;

  const Communicator &ranks;
  const std::size_t n_owned;
  std::vector<Cell> cells;

private:
  void list_cells_at_vertices(std::size_t n_vertices);

  const dealii::Triangulation<dim> &mesh;
  std::vector<unsigned int> first_cells, cells_at_vertices;
  std::vector<unsigned int> reversed; ///< The vertices of such faces; on all ranks or on none.
  const GhostExchange &exchange;
};
} // namespace ActiveFlux::internal
