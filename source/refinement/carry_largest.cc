#include <active_flux/discretization/read_mesh.h>
#include <active_flux/refinement/carry_largest.h>

#include <deal.II/distributed/cell_data_transfer.templates.h>
#include <deal.II/distributed/tria.h>

#include <list>

namespace ActiveFlux::internal
{
namespace
{
/// Each has a number for each active cell that this rank knows, by its index.
using ActiveCellColumns = std::vector<std::vector<double>>;

/// The active cell index of each cell of the layout.
template <int dim>
std::vector<unsigned int> active_indices(const dealii::DoFHandler<dim> &dof_handler,
                                         const Layout<dim> &layout)
{
  std::vector<unsigned int> indices(layout.n_cells());
  CellDofs<dim> dofs(dof_handler, layout);
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      dofs.read(cell);
      indices[dofs.number_in(layout)] = cell->active_cell_index();
    }
  return indices;
}

template <int dim>
void carry_distributed(const dealii::parallel::distributed::Triangulation<dim> &mesh,
                       ActiveCellColumns &columns, const std::function<void()> &adapt)
{
  const auto largest = [](const auto & /*parent*/, const std::vector<double> &children) {
    return *std::max_element(children.begin(), children.end());
  };
  std::list<dealii::parallel::distributed::CellDataTransfer<dim, dim, std::vector<double>>>
      carriers;
  for (const std::vector<double> &column : columns)
    carriers
        .emplace_back(mesh, false,
                      &dealii::AdaptationStrategies::Refinement::preserve<dim, dim, double>,
                      largest)
        .prepare_for_coarsening_and_refinement(column);
  adapt();
  auto carrier = carriers.begin();
  for (std::vector<double> &column : columns) {
    column.resize(mesh.n_active_cells());
    (carrier++)->unpack(column);
  }
}

/// For a line, which every rank has whole. A cell that remains keeps its level and its index, and
/// the parent of any cell has been there before.
void carry_along_line(const dealii::Triangulation<1> &mesh, const Communicator &ranks,
                      ActiveCellColumns &columns, const std::function<void()> &adapt)
{
  struct Before
  {
    bool was_active = false;
    unsigned int first = 0; ///< The active index of the cell, or of the first of its two children.
  };
  std::vector<std::vector<Before>> levels(mesh.n_levels());
  for (unsigned int level = 0; level < levels.size(); ++level)
    levels[level].resize(mesh.n_raw_cells(level));
  for (const auto &cell : mesh.active_cell_iterators()) {
    levels[cell->level()][cell->index()] = {true, cell->active_cell_index()};
    if (cell->level() > 0 && cell->parent()->child(0) == cell)
      levels[cell->level() - 1][cell->parent_index()] = {false, cell->active_cell_index()};
  }
  adapt();

  for (std::vector<double> &column : columns) {
    ranks.max(column.data(), column.size());
    std::vector<double> carried(mesh.n_active_cells());
    for (const auto &cell : mesh.active_cell_iterators()) {
      const bool is_new =
          cell->level() > 0 && levels[cell->level() - 1][cell->parent_index()].was_active;
      const Before &before = is_new ? levels[cell->level() - 1][cell->parent_index()]
                                    : levels[cell->level()][cell->index()];
      const auto first = column.begin() + before.first;
      carried[cell->active_cell_index()] =
          *std::max_element(first, first + (before.was_active ? 1 : 2));
    }
    column = std::move(carried);
  }
}
} // namespace

template <int dim>
void carry_largest(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
                   std::vector<std::vector<double>> &columns, const std::function<void()> &adapt)
{
  if (columns.empty())
    return adapt();
  const dealii::Triangulation<dim> &mesh = dof_handler.get_triangulation();
  ActiveCellColumns carried(columns.size(), std::vector<double>(mesh.n_active_cells(), -HUGE_VAL));
  std::vector<unsigned int> indices = active_indices(dof_handler, layout);
  for (std::size_t c = 0; c < columns.size(); ++c)
    for (std::size_t k = 0; k < indices.size(); ++k)
      carried[c][indices[k]] = columns[c][k];

  if constexpr (dim == 1)
    carry_along_line(mesh, Communicator(layout.topology->ranks), carried, adapt);
  else
    carry_distributed(dynamic_cast<const dealii::parallel::distributed::Triangulation<dim> &>(mesh),
                      carried, adapt);

  indices = active_indices(dof_handler, layout);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    columns[c].resize(indices.size());
    for (std::size_t k = 0; k < indices.size(); ++k)
      columns[c][k] = carried[c][indices[k]];
  }
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void carry_largest(const dealii::DoFHandler<dim> &, const Layout<dim> &,                \
                              std::vector<std::vector<double>> &, const std::function<void()> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
