#include <active_flux/simulation/cell_records.h>
#include <active_flux/simulation/domain.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
using Cells = std::map<CellKey, typename dealii::DoFHandler<dim>::cell_iterator>;

template <class Cell>
CellKey key_of(const Cell &cell)
{
  if (cell->level() == 0)
    return {static_cast<std::uint32_t>(cell->index()), 0, 0};
  const CellKey parent = key_of(cell->parent());
  return {parent.coarse_cell, parent.level + 1, 4 * parent.path + parent_corner_of(cell)};
}

/// The node of a descendant, `depth` levels down the `path`, that is the node `node` of the cell.
template <int dim>
std::optional<int> same_node(const int node, const int depth, const std::uint64_t path)
{
  if (depth == 0)
    return node;
  const bool is_vertex = node < 1 << dim;
  const int first_child = is_vertex ? node : vertex_node(node - 4, 0);
  const int vertex = is_vertex ? node : vertex_node(node - 4, 1);
  std::uint64_t way = first_child;
  for (int level = 1; level < depth; ++level)
    way = 4 * way + vertex;
  return path % (std::uint64_t{1} << 2 * depth) == way ? std::optional(vertex) : std::nullopt;
}
} // namespace

template <int dim>
std::vector<double> records_of(const Domain<dim> &domain)
{
  domain.state.update_ghost_values();
  const int n = domain.layout.n_components;
  std::vector<double> records;
  records.reserve(domain.layout.n_cells() * CellRecord::width(dim, n));
  CellDofs<dim> dofs(domain.dof_handler);
  for (const auto &cell : domain.dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      const CellKey key = key_of(typename Cells<dim>::mapped_type(cell));
      dofs.read(cell);
      records.insert(
          records.end(),
          {0., 0., domain.layout.volumes[dofs.local(dofs.mean) - domain.layout.average(0)[0]]});
      std::memcpy(&records[records.size() - CellRecord::first_value], &key, sizeof(key));
      for (int node = 0; node < dofs.n_nodes; ++node)
        for (const double x : values_at(domain.state, dofs, node, n))
          records.push_back(x);
    }
  return records;
}

template <int dim>
void refine_to(Domain<dim> &domain, const RecordSource &records)
{
  const auto first = static_cast<std::uint32_t>(domain.initial.level);
  for (std::uint32_t level = first;; ++level) {
    std::map<CellKey, typename dealii::Triangulation<dim>::cell_iterator> cells;
    for (const typename dealii::Triangulation<dim>::cell_iterator &cell :
         domain.mesh().active_cell_iterators())
      if (!cell->is_artificial())
        cells.emplace(key_of(cell), cell);
    bool goes_deeper = false;
    records([&](const CellRecord record) {
      if (record.key().level > level) {
        goes_deeper = true;
        if (const auto found = cells.find(record.key().ancestor(level)); found != cells.end())
          found->second->set_refine_flag();
      }
    });
    if (!goes_deeper)
      return level > first ? domain.distribute_dofs() : void();
    domain.mesh().execute_coarsening_and_refinement();
  }
}

template <int dim>
bool read_records(const Domain<dim> &domain, const RecordSource &records, double *target)
{
  Cells<dim> cells;
  for (const typename Cells<dim>::mapped_type &cell : domain.dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cells.emplace(key_of(cell), cell);

  const Layout<dim> &layout = domain.layout;
  const int n = layout.n_components;
  std::vector<double> volumes(layout.n_cells(), 0.);
  CellDofs<dim> dofs(domain.dof_handler);
  records([&](const CellRecord record) {
    const CellKey key = record.key();
    auto found = cells.find(key);
    if (found == cells.end())
      found = cells.find(key.ancestor(std::min<std::uint32_t>(key.level, domain.initial.level)));
    if (found == cells.end())
      return;
    dofs.read(found->second);
    const double *values = record.row + CellRecord::first_value;
    for (int node = 0; node < dofs.mean; ++node)
      if (const auto same = same_node<dim>(node, key.level - found->first.level, key.path);
          same && dofs.is_owned(node))
        for (int c = 0; c < n; ++c)
          target[dofs.local(node, c)] = values[*same * n + c];

    double &volume = volumes[dofs.local(dofs.mean) - layout.average(0)[0]];
    const double share = record.volume() / (volume + record.volume());
    for (int c = 0; c < n; ++c) {
      double &mean = target[dofs.local(dofs.mean, c)];
      mean = volume > 0. ? mean + share * (values[dofs.mean * n + c] - mean)
                         : values[dofs.mean * n + c];
    }
    volume += record.volume();
  });
  return std::count(volumes.begin(), volumes.end(), 0.) == 0;
}

template std::vector<double> records_of(const Domain<1> &);
template std::vector<double> records_of(const Domain<2> &);
template void refine_to(Domain<1> &, const RecordSource &);
template void refine_to(Domain<2> &, const RecordSource &);
template bool read_records(const Domain<1> &, const RecordSource &, double *);
template bool read_records(const Domain<2> &, const RecordSource &, double *);
} // namespace ActiveFlux::internal
