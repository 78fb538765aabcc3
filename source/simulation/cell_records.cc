#include <active_flux/simulation/cell_records.h>
#include <active_flux/simulation/level_records.h>

namespace ActiveFlux::internal
{
namespace
{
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
/// more than those.
template <int dim>
void refine_to(Domain<dim> &domain, const RecordStore &records, const int finest)
{
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  int level = domain.initial.level;
  for (; level < finest && domain.mesh().n_global_active_cells() <= records.n_cells(); ++level) {
    std::vector<Cell> cells;
    std::vector<CellKey> keys;
    for (const Cell &cell : domain.mesh().active_cell_iterators())
      if (!cell->is_artificial() && cell->level() == level) {
        cells.push_back(cell);
        keys.push_back(key_of(cell));
      }
    const std::vector<bool> are_recorded = records.contains(keys);
    if (!domain.ranks().any(std::count(are_recorded.begin(), are_recorded.end(), false) > 0))
      break;
    for (std::size_t i = 0; i < cells.size(); ++i)
      if (!are_recorded[i])
        cells[i]->set_refine_flag();
    domain.mesh().execute_coarsening_and_refinement();
  }
  if (level > domain.initial.level)
    domain.distribute_dofs();
}
} // namespace

template <int dim>
std::vector<double> read_records(const Domain<dim> &domain, const RecordStore &records,
                                 const int depth, double *target)
{
  using Cell = typename dealii::DoFHandler<dim>::cell_iterator;
  const Layout<dim> &layout = domain.layout;
  const int n = layout.n_components;
  const std::size_t n_parts = std::size_t{1} << dim * depth;
  std::vector<Cell> cells;
  std::vector<CellKey> wanted;
  for (const Cell &cell : domain.dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      cells.push_back(cell);
      const CellKey key = key_of(cell);
      for (std::size_t part = 0; part < n_parts; ++part) {
        CellKey &below = wanted.emplace_back(key);
        for (; below.level < key.level + depth; ++below.level)
          below.path = (below.path
                        << CellKey::bits_per_level<dim>)+(part >> dim * (below.level - key.level)) %
                       (1 << dim);
      }
    }

  // Records arrive in any order, so their volumes and averages wait to be summed in a fixed one.
  std::vector<double> parts(wanted.size() * (1 + n));
  CellDofs<dim> dofs(domain.dof_handler, layout);
  records.fetch(wanted, [&](const std::size_t i, const CellRecord record) {
    dofs.read(cells[i / n_parts]);
    const double *values = record.row + CellRecord::first_value;
    for (int j = 0; j < dofs.n_nodes; ++j) {
      const int node = hierarchic_node<dim>(j);
      const auto same = same_node<dim>(j, depth, wanted[i].path);
      for (int c = 0; c < n && same && node != dofs.mean && dofs.is_owned(node); ++c)
        target[dofs.local(node, c)] = values[*same * n + c];
    }
    parts[i * (1 + n)] = record.volume();
    std::copy_n(values + dofs.mean * n, n, &parts[i * (1 + n) + 1]);
  });

  std::vector<double> volumes(layout.n_cells(), 0.);
  const double *part = parts.data();
  for (const Cell &cell : cells) {
    dofs.read(cell);
    double &volume = volumes[dofs.number_in(layout)];
    for (std::size_t i = 0; i < n_parts; ++i, part += 1 + n) {
      volume += part[0];
      for (int c = 0; c < n; ++c) {
        double &mean = target[dofs.local(dofs.mean, c)];
        mean = i > 0 ? mean + part[0] / volume * (part[1 + c] - mean) : part[1 + c];
      }
    }
  }
  return volumes;
}

template <int dim>
void restore(Domain<dim> &domain, const Checkpoint &checkpoint, const int levels)
{
  const int n = domain.layout.n_components;
  const int finest = domain.initial.level + levels;
  checkpoint.require(CellRecord::width<dim>(n), n, domain.initial.level, finest);
  if (domain.has_levels()) {
    domain.set_levels(recorded_levels(domain.layout, domain.initial.level, checkpoint.cells));
    return read_leaves(domain.layout, domain.initial.level, checkpoint.cells, domain.state.begin());
  }
  refine_to(domain, checkpoint.cells, finest);
  if (checkpoint.cells.n_cells() != domain.layout.topology->n_cells)
    throw another_mesh();
  std::vector<double> volumes = read_records(domain, checkpoint.cells, 0, domain.state.begin());
  // Adapted cells on a curve have the volumes that they have inherited.
  if (domain.placement.mapping)
    domain.layout.volumes = std::move(volumes);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void restore(Domain<dim> &, const Checkpoint &, int);                                   \
  template std::vector<double> read_records(const Domain<dim> &, const RecordStore &, int,         \
                                            double *);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
