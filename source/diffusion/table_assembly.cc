#include <active_flux/diffusion/table_assembly.h>
#include <active_flux/diffusion/terms.h>
#include <active_flux/discretization/hanging.h>
#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux::internal
{
namespace
{
/// Calls `f(i, weight)` for the masters of a hanging node on an edge or a face.
template <int dim, class Function>
void for_each_master(const int n_directions, const Function &f)
{
  for (int i = 0; i < (n_directions == 1 ? n_nodes<1> : n_nodes<2>); ++i)
    f(i, hanging_value<dim>(n_directions, [&](const int j) { return i == j ? 1. : 0.; }));
}

template <class Transfers>
void transfer(const Transfers &transfers, const Array &values, const int skipped = -1)
{
  for (const auto &[target, source, weight] : transfers)
    for (int c = 0; c < values.n_components; ++c)
      values(target, c) += c == skipped ? 0. : weight * values(source, c);
}
} // namespace

template <int dim>
TableAssembly<dim>::TableAssembly(GridStorage<dim> &grid, const NearCells<dim> &cells)
    : inverse_masses(grid.allocate(GridStorage<dim>::Places::all, 1)),
      has_hanging_nodes(grid.face_means() != nullptr), grid(grid), skeleton(*cells.skeleton),
      n_cells(skeleton.slots.n_inner_cells)
{
  std::vector<double> buffer(size_of_integrals(1));
  const Array masses = view(buffer.data(), 1);
  list_elements(masses);
  find_largest_rates(masses);
  list_hanging_nodes();
  share(masses);
  add_hanging(masses);
  grid.ranks().together([&] { list_parts(cells, masses); });
}

// A node on the axis has no mass, or even a negative one. So the centre of its cell takes that mass
// and its integral. The node follows the centre, and besides relaxes with a mass of its own.
template <int dim>
void TableAssembly<dim>::list_elements(const Array &masses)
{
  constexpr int centre = centre_node<dim>;
  std::vector<std::array<double, n_nodes<dim>>> shares(skeleton.slots.n_cells);
  for (int k = 0; k < skeleton.slots.n_cells; ++k) {
    const Shape<dim> &shape = skeleton.shape(k);
    const double volume = grid.layout.volumes[k];
    std::vector<int> on_axis;
    for (int node = 0; node < n_nodes<dim>; ++node) {
      const bool has_mass = skeleton.geometry == Geometry::planar || !shape.is_on_axis(node);
      shares[k][has_mass ? node : centre] += node_weight(*grid.layout.topology, k, node);
      if (!has_mass)
        on_axis.push_back(node);
    }
    for (int node = 0; node < n_nodes<dim>; ++node)
      masses(slot_of(k, node), 0) = volume * shares[k][node];
    for (const int node : on_axis) {
      masses(slot_of(k, node), 0) = volume * simpson_weight<dim>(node);
      to_centres.push_back({slot_of(k, centre), slot_of(k, node), 1.});
      to_axis.push_back(
          {slot_of(k, node), slot_of(k, centre), simpson_weight<dim>(node) / shares[k][centre]});
    }
  }

  elements = Table<Element>(skeleton.slots.n_cells, [&](const int k, auto &entries) {
    auto &entry = entries.emplace_back();
    for (int node = 0; node < n_nodes<dim>; ++node) {
      const NodeMetric<dim> metric = metric_at(skeleton.shape(k), node, skeleton.geometry);
      const int first = node * Element::per_node;
      entry.slots[node] = node == centre ? skeleton.cell_slot(k) : skeleton.slot_of(k, node);
      for (int d = 0; d < dim; ++d)
        entry.set(first + d * dim, metric.inverse[d]);
      entry.numbers[first + Element::weight] = metric.weight;
      entry.numbers[first + Element::inverse_radius] = metric.inverse_radius;
      entry.numbers[Element::share + node] = shares[k][node];
    }
  });
}

// The power method starts from the mode that is the fastest in a rectangle.
template <int dim>
void TableAssembly<dim>::find_largest_rates(const Array &masses)
{
  constexpr int n_iterations = 6;
  const FickTerms<dim, false> laplacian(1.);
  largest_rates.resize(padded(skeleton.slots.n_cells));
  for (int k = 0; k < skeleton.slots.n_cells; k += n_lanes<Pack>) {
    const auto metric = metric_of(elements.template view<Pack>(k));
    std::array<Values<1, Pack>, n_nodes<dim>> mode;
    std::array<Pack, n_nodes<dim>> mass;
    Pack hoop(0.), rate(0.);
    for (int node = 0; node < n_nodes<dim>; ++node) {
      mode[node] = {Pack(std::pow(-2., n_sides_at<dim>(node)))};
      mass[node] = abs(internal::gather<Pack>([&](const int lane) {
        return masses(slot_of(std::min(k + lane, skeleton.slots.n_cells - 1), node), 0);
      }));
      hoop = max(hoop, metric.at(node).inverse_radius);
    }
    for (int iteration = 0; iteration < n_iterations; ++iteration) {
      auto image = cell_integrals(laplacian, metric, mode);
      Pack before(0.), after(0.);
      for (int node = 0; node < n_nodes<dim>; ++node) {
        before -= image[node][0] * mode[node][0];
        mode[node][0] = image[node][0] / mass[node];
        after += (image[node][0] / mass[centre_node<dim>]) * mode[node][0];
      }
      rate = after * (mass[centre_node<dim>] / before);
      for (auto &value : mode)
        value = one_over(rate) * value;
    }
    store_at(&largest_rates[k], rate + (metric.radial_power * hoop) * hoop);
  }
}

// One coarse cell takes the integrals of all fine cells at a hanging node. Its rank sees all of
// these, which the ranks of the masters need not.
template <int dim>
void TableAssembly<dim>::list_hanging_nodes()
{
  for (const auto &point : skeleton.hanging)
    for_each_master<dim>(point.n_directions, [&](const int i, const double weight) {
      interpolations.push_back({point.target, point.masters[i], weight});
    });
  if (!has_hanging_nodes)
    return;

  using Hanging = typename Skeleton<dim>::HangingNode;
  const auto centre_of = [&](const int cell) { return skeleton.shape(cell).centre(); };
  std::map<int, Hanging> hosts;
  skeleton.for_each_hanging_node([&](const Hanging &node) {
    if (Hanging &host = hosts.try_emplace(node.slot, node).first->second;
        centre_of(node.coarse_cell) < centre_of(host.coarse_cell))
      host = node;
  });
  for (int k = 0; k < static_cast<int>(skeleton.mesh.cells.size()); ++k)
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (const auto found = hosts.find(skeleton.slot_of(k, node));
          found != hosts.end() && found->second.coarse_cell < skeleton.slots.n_cells)
        for_each_master<dim>(found->second.n_directions, [&](const int i, const double weight) {
          to_masters.push_back({slot_of(found->second.coarse_cell, found->second.masters[i]),
                                slot_of(k, node), weight});
        });

  const auto rank = [&](const Transfer &t) {
    const int cell = t.source / n_nodes<dim>, n_own = skeleton.slots.n_cells;
    return std::tuple(t.target, centre_of(cell < n_own ? cell : cell - padded(n_own) + n_own),
                      t.source % n_nodes<dim>);
  };
  std::sort(to_masters.begin(), to_masters.end(),
            [&](const Transfer &a, const Transfer &b) { return rank(a) < rank(b); });
}

template <int dim>
void TableAssembly<dim>::list_parts(const NearCells<dim> &cells, const Array &masses)
{
  const Slots<dim> &slots = skeleton.slots;
  std::vector<std::vector<int>> parts(slots.first_cell + slots.n_cells);
  cells.for_each([&](const NearCell<dim> &cell) {
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (cell.slots[node] < slots.end_of_points() || (cell.is_own && node == centre_node<dim>))
        parts[cell.slots[node]].push_back(slot_of(cell.number, node));
  });
  const auto list = [&](const int slot, auto &entries) {
    double mass = 0.;
    for (const int part : parts[slot])
      mass += masses(part, 0);
    if (!(mass > 0.) && slot < slots.first_cell)
      throw InputError("the cells at " + describe(skeleton.positions[slot]) +
                           " are too distorted for viscous terms",
                       "Mesh");
    inverse_masses(slot, 0) = 1. / mass;
    for (const int part : parts[slot])
      entries.push_back({{part}, {1. / mass}});
  };
  const auto blank = [](const auto &entry) { return typename Table<Part>::Entry{entry.slots}; };
  point_parts = Table<Part>(
      slots.end_of_points(), [&](int slot, auto &entries) { list(slots.used(slot), entries); },
      blank);
  centre_parts = Table<Part>(
      slots.n_cells, [&](const int k, auto &entries) { list(slots.first_cell + k, entries); },
      blank);
}

template <int dim>
void TableAssembly<dim>::share(const Array &integrals) const
{
  const auto per_cell = static_cast<int>(n_nodes<dim> * integrals.slot_stride);
  grid.share_cells(Array{integrals.data, per_cell, 1, per_cell}.from(-skeleton.slots.first_cell));
}

template <int dim>
void TableAssembly<dim>::add_hanging(const Array &integrals) const
{
  if (!has_hanging_nodes)
    return;
  transfer(to_masters, integrals);
  share(integrals);
}

template <int dim>
void TableAssembly<dim>::complete(const Array &integrals, const int odd) const
{
  transfer(to_centres, integrals, odd);
  transfer(to_axis, integrals, odd);
  share(integrals);
  add_hanging(integrals);
}

template <int dim>
void TableAssembly<dim>::interpolate(const Array &rates) const
{
  if (!has_hanging_nodes)
    return;
  grid.share(rates);
  for (const Transfer &point : interpolations)
    for (int c = 0; c < rates.n_components; ++c)
      rates(point.target, c) = 0.;
  transfer(interpolations, rates);
}

template class TableAssembly<1>;
template class TableAssembly<2>;
template class TableAssembly<3>;
} // namespace ActiveFlux::internal
