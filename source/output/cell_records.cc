#include <active_flux/discretization/ghost_points.h>
#include <active_flux/output/cell_records.h>
#include <active_flux/solver/core.h>

namespace ActiveFlux::internal
{
namespace
{
template <class CellIterator>
CellKey key_of(const CellIterator &cell)
{
  if (cell->level() == 0)
    return {static_cast<std::uint32_t>(cell->index()), 0, 0};
  const CellKey parent = key_of(cell->parent());
  constexpr int bits = CellKey::bits_per_level<CellIterator::AccessorType::dimension>;
  return {parent.coarse_cell, parent.level + 1, (parent.path << bits) + parent_corner_of(cell)};
}

/// The node of a descendant, `depth` levels down the `path`, that is a node of the cell. The
/// argument is counted with x running fastest, and the result as by deal.II.
template <int dim>
std::optional<int> same_node(const int node, const int depth, const std::uint64_t path)
{
  if (depth == 0)
    return hierarchic_node<dim>(node);
  // A midpoint is the upper corner of the lower child.
  int first_child = 0;
  int vertex = 0;
  for (int d = 0; d < dim; ++d) {
    first_child |= static_cast<int>(node_offset(node, d) > 0) << d;
    vertex |= static_cast<int>(node_offset(node, d) >= 0) << d;
  }
  constexpr int bits = CellKey::bits_per_level<dim>;
  std::uint64_t way = first_child;
  for (int level = 1; level < depth; ++level)
    way = (way << bits) + vertex;
  return path % (std::uint64_t{1} << bits * depth) == way ? std::optional(vertex) : std::nullopt;
}

/// Refines the mesh until its cells are those of the records, are on the level `finest`, or are
/// more than those. Returns whether it has changed.
template <int dim>
bool refine_to(dealii::Triangulation<dim> &mesh, const RecordStore &records, const int finest)
{
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  bool has_changed = false;
  while (mesh.n_global_active_cells() < records.n_cells()) {
    std::vector<Cell> cells;
    std::vector<CellKey> keys;
    for (const Cell &cell : mesh.active_cell_iterators())
      if (!cell->is_artificial() && cell->level() < finest) {
        cells.push_back(cell);
        keys.push_back(key_of(cell));
      }

    const std::vector<bool> are_recorded = records.contains(keys);
    if (!records.ranks.any(std::count(are_recorded.begin(), are_recorded.end(), false) > 0))
      break;
    for (std::size_t i = 0; i < cells.size(); ++i)
      if (!are_recorded[i])
        cells[i]->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    has_changed = true;
  }
  return has_changed;
}

/// The finest level of the records. Throws an InputError if any lies outside of those that the run
/// can have.
template <int dim>
int finest_recorded(const SolverCore<dim> &core, const RecordStore &records)
{
  // A key has room for so many levels, and p4est for no more.
  const int coarsest = core.adaptation ? core.adaptation->coarsest_level : 0;
  const int finest = core.adaptation ? coarsest + core.adaptation->rules.levels
                     : dim == 3      ? 18
                                     : 28;

  std::int64_t found = 0;
  records.ranks.together([&] {
    for (const CellKey &key : records.keys()) {
      const std::int64_t level = key.level;
      if (level < coarsest || level > finest)
        throw InputError(text(another_mesh().what(), ": it has a cell on level ", level), "Mesh");
      found = std::max(found, level);
    }
  });
  return static_cast<int>(records.ranks.max(static_cast<double>(found)));
}
} // namespace

template <int dim>
CellRecords<dim>::CellRecords(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout)
    : keys(layout.n_cells()), dof_handler(dof_handler), layout(layout), cells(layout.n_cells())
{
  for_each_own_cell(dof_handler, [&](const typename dealii::DoFHandler<dim>::cell_iterator &cell) {
    const std::size_t k = number_of(cell, *layout.topology);
    keys[k] = key_of(cell);
    cells[k] = {cell->level(), cell->index()};
  });
}

template <int dim>
typename dealii::DoFHandler<dim>::cell_iterator CellRecords<dim>::cell(const std::size_t k) const
{
  return {&dof_handler.get_triangulation(), cells[k].first, cells[k].second, &dof_handler};
}

template <int dim>
RecordSlice CellRecords<dim>::of_state(const double *state) const
{
  GhostPoints<dim> points(layout);
  points.fetch(state);
  return {CellRecord::width<dim>(layout.n_components), keys,
          [this, state, points](const std::size_t begin, const std::size_t end, double *row) {
            CellNumbers<dim> numbers(dof_handler, *layout.topology);
            for (std::size_t k = begin; k < end; ++k) {
              numbers.read(cell(k));
              row += CellRecord::first_value;
              row[-1] = layout.volumes[k];
              for (const int node : nodes_in_order<dim>())
                for (int c = 0; c < layout.n_components; ++c)
                  *row++ = node == centre_node<dim> ? state[layout.average(k)[c]]
                                                    : points(numbers[node], c);
            }
          }};
}

template <int dim>
RecordSlice CellRecords<dim>::of_columns(const CellColumns &columns) const
{
  return {CellRecord::first_value + columns.names.size(),
          columns.names.empty() ? std::vector<CellKey>() : keys,
          [this, &columns](const std::size_t begin, const std::size_t end, double *row) {
            for (std::size_t k = begin; k < end; ++k) {
              row += CellRecord::first_value;
              row[-1] = layout.volumes[k];
              for (const std::vector<double> &column : columns.values)
                *row++ = column[k];
            }
          }};
}

template <int dim>
std::vector<double> CellRecords<dim>::read(const RecordStore &records, const int depth,
                                           double *state) const
{
  const int n = layout.n_components;
  const std::size_t n_parts = std::size_t{1} << dim * depth;

  std::vector<CellKey> wanted;
  for (const CellKey &key : keys)
    for (std::size_t part = 0; part < n_parts; ++part) {
      CellKey &below = wanted.emplace_back(key);
      for (; below.level < key.level + depth; ++below.level) {
        const std::size_t child = (part >> dim * (below.level - key.level)) % (1 << dim);
        below.path = (below.path << CellKey::bits_per_level<dim>) | child;
      }
    }

  // Records arrive in any order, so their volumes and averages wait to be summed in a fixed one.
  std::vector<double> parts(wanted.size() * (1 + n));
  CellNumbers<dim> numbers(dof_handler, *layout.topology);
  records.fetch(wanted, [&](const std::size_t i, const CellRecord record) {
    numbers.read(cell(i / n_parts));
    const double *values = record.row + CellRecord::first_value;
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (const auto same = same_node<dim>(node, depth, wanted[i].path);
          same && node != centre_node<dim> && numbers[node] < layout.n_points())
        layout.write(state, layout.point(numbers[node]),
                     {values + *same * n, values + (*same + 1) * n});
    parts[i * (1 + n)] = record.volume();
    std::copy_n(values + (n_nodes<dim> - 1) * n, n, &parts[i * (1 + n) + 1]);
  });

  std::vector<double> volumes(layout.n_cells(), 0.);
  const double *part = parts.data();
  for (std::size_t k = 0; k < volumes.size(); ++k)
    for (std::size_t i = 0; i < n_parts; ++i, part += 1 + n) {
      volumes[k] += part[0];
      for (int c = 0; c < n; ++c) {
        double &mean = state[layout.average(k)[c]];
        mean = i > 0 ? mean + part[0] / volumes[k] * (part[1 + c] - mean) : part[1 + c];
      }
    }
  return volumes;
}

template <int dim>
std::vector<double> restore(SolverCore<dim> &core, const Checkpoint &checkpoint)
{
  const int n = core.layout().n_components;
  if (checkpoint.cells.width() != CellRecord::width<dim>(n))
    throw InputError("the checkpoint is of an equation with other variables", "Equation/Name");
  if (static_cast<int>(checkpoint.header.history.outflow.size()) != n)
    throw damaged_checkpoint("it lacks the totals of its variables");

  if (refine_to(core.mesh.triangulation(), checkpoint.cells,
                finest_recorded(core, checkpoint.cells)))
    core.rebuild([&] { core.mesh.distribute(); });
  Layout<dim> &layout = core.mesh.layout;
  if (checkpoint.cells.n_cells() != layout.topology->n_cells)
    throw another_mesh();

  const CellRecords<dim> records(core.mesh.dof_handler, layout);
  std::vector<double> state(layout.n_dofs());
  std::vector<double> volumes = records.read(checkpoint.cells, 0, state.data());
  if (layout.topology->inherits_volumes()) {
    core.release_integrator();
    layout.volumes = std::move(volumes);
  }

  core.restart_measurements(checkpoint.header.run.time);
  if (core.maxima)
    core.maxima->restore(checkpoint.fetch_maxima(records.keys));
  return state;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template class CellRecords<dim>;                                                                 \
  template std::vector<double> restore(SolverCore<dim> &, const Checkpoint &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
