#include <active_flux/output/checkpoint_file.h>
#include <active_flux/simulation/cell_records.h>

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
  constexpr int bits = CellKey::bits_per_level<Cell::AccessorType::dimension>;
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

void check_record(const CellRecord record, const std::size_t width, const std::uint32_t coarsest,
                  const std::uint32_t finest)
{
  const CellKey key = record.key();
  if (key.level < coarsest || key.level > finest)
    throw InputError(text("the checkpoint is of another mesh: it has a cell on level ", key.level),
                     "Mesh");
  if (!(record.volume() > 0.))
    throw damaged_checkpoint(text("a cell has the volume ", record.volume()));
  // The stepper's own test does not see the periodic copies of points.
  if (!std::all_of(record.row + CellRecord::first_value, record.row + width,
                   [](const double x) { return std::isfinite(x); }))
    throw damaged_checkpoint("a cell has a value that is not finite");
}

/// Refines the mesh until it has the cells of the records, or more than `n_cells`.
template <int dim>
void refine_to(Domain<dim> &domain, const RecordSource &records, const std::size_t n_cells)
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
        if (const auto found = cells.find(record.key().ancestor<dim>(level)); found != cells.end())
          found->second->set_refine_flag();
      }
    });
    if (!goes_deeper || domain.mesh().n_global_active_cells() > n_cells)
      return level > first ? domain.distribute_dofs() : void();
    domain.mesh().execute_coarsening_and_refinement();
  }
}

template <int dim>
Cells<dim> own_cells(const Domain<dim> &domain)
{
  Cells<dim> cells;
  for (const typename Cells<dim>::mapped_type &cell : domain.dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cells.emplace(key_of(cell), cell);
  return cells;
}

/// `append(dofs, cell of the layout, row)` adds the values of a record.
template <int dim, class Append>
RecordSource records_with(const Domain<dim> &domain, const bool to_all, const std::size_t width,
                          const Append &append)
{
  return [&domain, to_all, width, append](const std::function<void(CellRecord)> &take) {
    domain.state.update_ghost_values();
    const Layout<dim> &layout = domain.layout;
    constexpr std::size_t numbers_per_piece = 1 << 20;
    CellDofs<dim> dofs(domain.dof_handler, layout);
    const auto end = domain.dof_handler.end();
    for (auto cell = domain.dof_handler.begin_active(); domain.ranks().any(cell != end);) {
      std::vector<double> piece;
      for (; cell != end && piece.size() < numbers_per_piece; ++cell)
        if (cell->is_locally_owned()) {
          const CellKey key = key_of(typename Cells<dim>::mapped_type(cell));
          dofs.read(cell);
          const std::size_t k = dofs.local(dofs.mean) - layout.average(0)[0];
          piece.insert(piece.end(), {0., 0., layout.volumes[k]});
          std::memcpy(&piece[piece.size() - CellRecord::first_value], &key, sizeof(key));
          append(dofs, k, piece);
        }
      for (const auto &[sender, rows] :
           to_all ? Communicator::Messages{{0, domain.ranks().concatenate(piece)}}
                  : domain.ranks().exchange({{0, piece}}))
        for (std::size_t first = 0; first < rows.size(); first += width)
          take({&rows[first]});
    }
  };
}
} // namespace

template <int dim>
RecordSource records_of(const Domain<dim> &domain, const bool to_all)
{
  const int n = domain.layout.n_components;
  return records_with(
      domain, to_all, CellRecord::width<dim>(n),
      [&domain, n](const CellDofs<dim> &dofs, std::size_t, std::vector<double> &row) {
        for (int node = 0; node < dofs.n_nodes; ++node)
          for (const double x : values_at(domain.state, dofs, node, n))
            row.push_back(x);
      });
}

template <int dim>
RecordSource records_of(const Domain<dim> &domain, const CellColumns &columns)
{
  return records_with(
      domain, false, CellRecord::first_value + columns.names.size(),
      [&columns](const CellDofs<dim> &, const std::size_t k, std::vector<double> &row) {
        for (const std::vector<double> &column : columns.values)
          row.push_back(column[k]);
      });
}

template <int dim>
std::vector<double> read_records(const Domain<dim> &domain, const RecordSource &records,
                                 double *target)
{
  const Cells<dim> cells = own_cells(domain);
  const Layout<dim> &layout = domain.layout;
  const int n = layout.n_components;
  std::vector<double> volumes(layout.n_cells(), 0.);
  CellDofs<dim> dofs(domain.dof_handler, layout);
  records([&](const CellRecord record) {
    const CellKey key = record.key();
    auto found = cells.find(key);
    if (found == cells.end())
      found =
          cells.find(key.ancestor<dim>(std::min<std::uint32_t>(key.level, domain.initial.level)));
    if (found == cells.end())
      return;
    dofs.read(found->second);
    const double *values = record.row + CellRecord::first_value;
    for (int i = 0; i < dofs.n_nodes; ++i) {
      const int node = hierarchic_node<dim>(i);
      const auto same = same_node<dim>(i, key.level - found->first.level, key.path);
      for (int c = 0; c < n && same && node != dofs.mean && dofs.is_owned(node); ++c)
        target[dofs.local(node, c)] = values[*same * n + c];
    }

    double &volume = volumes[dofs.local(dofs.mean) - layout.average(0)[0]];
    const double share = record.volume() / (volume + record.volume());
    for (int c = 0; c < n; ++c) {
      double &mean = target[dofs.local(dofs.mean, c)];
      mean = volume > 0. ? mean + share * (values[dofs.mean * n + c] - mean)
                         : values[dofs.mean * n + c];
    }
    volume += record.volume();
  });
  return volumes;
}

template <int dim>
void restore(Domain<dim> &domain, const Checkpoint &checkpoint, const int levels)
{
  const std::size_t n = domain.layout.n_components;
  if (checkpoint.record_width != CellRecord::width<dim>(n))
    throw InputError("the checkpoint is of an equation with other variables", "Equation/Name");
  const RunState &state = checkpoint.run_state;
  if (state.initial_totals.size() != n || state.initial_magnitudes.size() != n ||
      state.history.outflow.size() != n)
    throw damaged_checkpoint("it lacks the totals of its variables");
  domain.ranks().together([&] {
    checkpoint.records([&](const CellRecord record) {
      check_record(record, checkpoint.record_width, domain.initial.level,
                   domain.initial.level + levels);
    });
  });
  refine_to(domain, checkpoint.records, checkpoint.n_cells);
  std::vector<double> volumes = read_records(domain, checkpoint.records, domain.state.begin());
  if (domain.ranks().any(checkpoint.n_cells != domain.layout.topology->n_cells ||
                         std::count(volumes.begin(), volumes.end(), 0.) > 0))
    throw InputError("the checkpoint is of another mesh", "Mesh");
  // Adapted cells on a curve have the volumes that they have inherited.
  if (domain.placement.mapping)
    domain.layout.volumes = std::move(volumes);
}

template <int dim>
void restore_maxima(const Domain<dim> &domain, const Checkpoint &checkpoint, CellColumns &maxima)
{
  if (maxima.names.empty())
    return;
  const std::vector<std::string> &stored = checkpoint.maxima;
  std::vector<std::size_t> places;
  for (const std::string &name : maxima.names) {
    places.push_back(std::find(stored.begin(), stored.end(), name) - stored.begin());
    if (places.back() == stored.size())
      throw InputError(text("the checkpoint has no ", name,
                            ", and a maximum must be followed from the start of a run"),
                       "Output/Maxima");
  }

  const Layout<dim> &layout = domain.layout;
  const Cells<dim> cells = own_cells(domain);
  CellDofs<dim> dofs(domain.dof_handler, layout);
  maxima.values.assign(places.size(), std::vector<double>(layout.n_cells(), std::nan("")));
  domain.ranks().together([&] {
    checkpoint.records_of_maxima([&](const CellRecord record) {
      if (const auto found = cells.find(record.key()); found != cells.end()) {
        dofs.read(found->second);
        for (std::size_t c = 0; c < places.size(); ++c)
          maxima.values[c][dofs.local(dofs.mean) - layout.average(0)[0]] =
              record.row[CellRecord::first_value + places[c]];
      }
    });
    for (const std::vector<double> &column : maxima.values)
      if (!std::all_of(column.begin(), column.end(), [](const double x) { return x < HUGE_VAL; }))
        throw damaged_checkpoint("a cell lacks its maximum");
  });
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template RecordSource records_of(const Domain<dim> &, const CellColumns &);                      \
  template void restore_maxima(const Domain<dim> &, const Checkpoint &, CellColumns &);            \
  template RecordSource records_of(const Domain<dim> &, bool);                                     \
  template void restore(Domain<dim> &, const Checkpoint &, int);                                   \
  template std::vector<double> read_records(const Domain<dim> &, const RecordSource &, double *);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
