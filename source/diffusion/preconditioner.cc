#include <active_flux/diffusion/preconditioner.h>
#include <active_flux/diffusion/terms.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
using CellMatrix = std::array<std::array<Values<1>, n_nodes<dim>>, n_nodes<dim>>;

/// The negative of the stiffness matrix of a cell.
template <int dim>
CellMatrix<dim> cell_laplacian(const Shape<dim> &shape, const Geometry geometry)
{
  std::array<NodeMetric<dim>, n_nodes<dim>> metrics;
  for (int node = 0; node < n_nodes<dim>; ++node)
    metrics[node] = metric_at(shape, node, geometry);
  const auto metric = general_metric<dim>([&](const int node) { return metrics[node]; }, geometry);
  CellMatrix<dim> matrix = {};
  for (int node = 0; node < n_nodes<dim>; ++node) {
    matrix[node][node] = {1.};
    matrix[node] = cell_integrals(FickTerms<dim, false>(1.), metric, matrix[node]);
  }
  return matrix;
}
} // namespace

template <int dim>
DiffusionPreconditioner<dim>::DiffusionPreconditioner(const DiffusionSystem<dim> &system)
    : system(system), space(system.space),
      numbers(space.grid.allocate(GridStorage<dim>::Places::all, 1)),
      nodal(space.grid.allocate(GridStorage<dim>::Places::all, 1))
{}

template <int dim>
void DiffusionPreconditioner<dim>::spread(const std::vector<double> &entries,
                                          const Array &target) const
{
  const Layout<dim> &layout = space.grid.layout;
  std::vector<double> state(layout.n_dofs());
  std::copy_n(entries.begin(), layout.n_points(), state.begin());
  space.grid.equalise_copies(state.data());
  for (std::size_t i = 0; i < entries.size(); ++i)
    target(space.slots[i], 0) = i < layout.n_points() ? state[i] : entries[i];
  space.grid.share(target);
}

// Points on viscous walls, hanging nodes and periodic copies get only their diagonal entries.
template <int dim>
void DiffusionPreconditioner<dim>::assemble(const double length, const bool is_momentum,
                                            const Multigrid::AddBlock &add) const
{
  const std::size_t first = space.grid.layout.topology->ownership.first_owned;
  for (std::size_t i = 0; i < space.slots.size(); ++i) {
    const double mass = space.mass(space.slots[i]) * (densities[i] > 0. ? densities[i] : 1.);
    add({first + i}, &mass);
  }
  const auto number = [&](const int slot) { return static_cast<std::size_t>(numbers(slot, 0)); };

  std::set<int> held;
  if (system.walls)
    for (const auto &point : system.walls->points)
      if (is_momentum || point.energy)
        held.insert(point.slot);
  std::map<int, std::vector<std::pair<int, double>>> masters;
  if (space.tables)
    for (const auto &[target, source, weight] : space.tables->interpolations)
      masters[target].emplace_back(source, weight);

  std::optional<CellMatrix<dim>> laplacian;
  std::vector<std::size_t> rows;
  std::vector<std::pair<int, double>> origins; // For each row, a node and its weight.
  std::vector<double> block;
  space.cells.for_each([&](const NearCell<dim> &cell) {
    if (!cell.is_own)
      return;
    if (!laplacian || !space.grid.layout.topology->has_equal_cells())
      laplacian = cell_laplacian(cell.shape, space.cells.geometry);
    rows.clear();
    origins.clear();
    const auto include = [&](const int node, const int slot, const double weight) {
      if (held.count(slot) == 0) {
        rows.push_back(number(slot));
        origins.emplace_back(node, weight);
      }
    };
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (const auto found = masters.find(cell.slots[node]); found == masters.end())
        include(node, cell.slots[node], 1.);
      else
        for (const auto &[slot, weight] : found->second)
          include(node, slot, weight);

    const double factor = length * system.conductances(cell.slots[centre_node<dim>], 0);
    block.clear();
    for (const auto &[i, row_weight] : origins)
      for (const auto &[j, weight] : origins)
        block.push_back(-factor * row_weight * weight * (*laplacian)[i][j][0]);
    add(rows, block.data());
  });

  for (const FaceNode<dim> &node : system.boundary_nodes)
    if (node.is_own && node.closure == Closure::given && held.count(node.slot()) == 0) {
      const double penalty = length * system.conductances(node.centre, 0) *
                             tuning::boundary_penalty * node.inverse_width * node.area;
      add({number(node.slot())}, &penalty);
    }
}

template <int dim>
void DiffusionPreconditioner<dim>::build(const std::vector<double> &of_places, const double length)
{
  const Topology<dim> &topology = *space.grid.layout.topology;
  std::vector<double> own(space.slots.size());
  std::iota(own.begin(), own.end(), static_cast<double>(topology.ownership.first_owned));
  spread(own, numbers);
  densities = of_places;
  const auto make = [&](const bool is_momentum) {
    return std::make_shared<const Multigrid>(
        topology.ranks, topology.ownership,
        [&](const Multigrid::AddBlock &add) { assemble(length, is_momentum, add); });
  };
  for_scalars = make(false);
  for_momenta = system.walls && system.walls->exist ? make(true) : for_scalars;
}

template <int dim>
void DiffusionPreconditioner<dim>::apply(const int component, std::vector<double> &entries) const
{
  const Topology<dim> &topology = *space.grid.layout.topology;
  const std::size_t n_points = space.grid.layout.n_points();
  const auto for_each_cell = [&](const auto &f) {
    for (std::size_t k = 0; n_points + k < entries.size(); ++k)
      f(k, [&, slots = space.grid.slots_of_cell(k)](int node) { return nodal(slots[node], 0); });
  };
  spread(entries, nodal);
  std::vector<double> r = entries;
  for_each_cell([&](const std::size_t k, const auto &value) {
    r[n_points + k] = centre_value(topology, k, value, entries[n_points + k]);
  });

  std::vector<double> change(r.size());
  for (std::size_t i = 0; i < r.size(); ++i)
    change[i] = space.mass(space.slots[i]) * r[i];
  (component <= system.traits.n_momenta ? for_momenta : for_scalars)->apply(change);
  for (std::size_t i = 0; i < r.size(); ++i)
    change[i] = densities[i] > 0. ? densities[i] * change[i] - r[i] : 0.;

  spread(change, nodal);
  space.interpolate(nodal);
  for (std::size_t p = 0; p < n_points; ++p)
    entries[p] += nodal(space.slots[p], 0);
  for_each_cell([&](const std::size_t k, const auto &value) {
    entries[n_points + k] += average_of(topology, k, value);
  });
}

template class DiffusionPreconditioner<1>;
template class DiffusionPreconditioner<2>;
template class DiffusionPreconditioner<3>;
} // namespace ActiveFlux::internal
