#include <active_flux/discretization/formula_mean.h>
#include <active_flux/time/point_sources.h>

namespace ActiveFlux::internal
{
namespace
{
/// How far a position lies outside of a cell, as a fraction of that; infinity if it is far away.
template <int dim>
double distance_outside(const Shape<dim> &shape, const Position<dim> &x)
{
  const auto reference = shape.locate(to_values<dim>(x));
  double distance = reference ? 0. : infinity;
  for (int d = 0; d < dim && reference; ++d)
    distance = std::max({distance, -(*reference)[d], (*reference)[d] - 1.});
  return distance < 1. ? distance : infinity;
}
} // namespace

template <int dim>
std::vector<HoldingCells> find_holding_cells(const Layout<dim> &layout,
                                             const Exchange<dim> &exchange)
{
  const std::size_t n = exchange.point_sources.size();
  std::vector<std::vector<std::pair<double, std::size_t>>> near(n);
  std::vector<double> closeness(n, -infinity);
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    const Shape<dim> shape = shape_of(layout, k);
    const Values<dim> &middle = shape.nodes[centre_node<dim>];
    double reach = 0.;
    for (const Values<dim> &node : shape.nodes)
      reach = std::max(reach, 2. * largest_entry(magnitudes(node - middle)));
    for (std::size_t s = 0; s < n; ++s)
      if (const Position<dim> &x = exchange.point_sources[s].position;
          largest_entry(magnitudes(to_values<dim>(x) - shape.origin - middle)) <= reach) {
        near[s].emplace_back(distance_outside(shape, x), k);
        closeness[s] = std::max(closeness[s], -near[s].back().first);
      }
  }
  const Topology<dim> &topology = *layout.topology;
  topology.ranks.max(closeness.data(), n);

  // A curved side is known only to the error of its parabolas.
  constexpr double rounding = 1e-6, curve_error = 0.05;
  std::vector<HoldingCells> all(n);
  std::vector<double> counts(n);
  for (std::size_t s = 0; s < n; ++s) {
    for (const auto &[distance, cell] : near[s])
      if (distance < rounding - closeness[s])
        all[s].cells.push_back(cell);
    all[s].is_outside = -closeness[s] > (topology.mesh.is_curved ? curve_error : rounding);
    counts[s] = static_cast<double>(all[s].cells.size());
  }
  topology.ranks.sum(counts.data(), n);
  for (std::size_t s = 0; s < n; ++s)
    all[s].count = counts[s];
  return all;
}

template <int dim>
PointSources<dim>::PointSources(const Exchange<dim> &exchange, const GridStorage<dim> &grid,
                                const bool checks)
    : sources(exchange.point_sources), amounts(sources.size())
{
  const std::vector<HoldingCells> all = find_holding_cells(grid.layout, exchange);
  for (std::size_t s = 0; s < all.size(); ++s) {
    if (all[s].count == 0. || (checks && all[s].is_outside))
      throw InputError(
          text("the position ", describe(sources[s].position), " lies outside of the mesh"),
          sources[s].parameter);
    for (const std::size_t k : all[s].cells)
      cells.push_back(
          {s, grid.slots_of_cell(k)[centre_node<dim>], grid.layout.volumes[k], 1. / all[s].count});
  }
}

template <int dim>
void PointSources<dim>::look_at(const double begin, const double end)
{
  for (std::size_t s = 0; s < sources.size(); ++s)
    try {
      amounts[s] =
          end > begin ? (end - begin) * mean_in_time(sources[s].rate, begin, end, true).mean : 0.;
      if (!std::isfinite(amounts[s]))
        throw InputError(text("the rate at ", describe(sources[s].position),
                              " is not finite between t = ", begin, " and ", end));
    } catch (const InputError &error) {
      throw InputError(error.what(), sources[s].parameter);
    }
}

template <int dim>
std::map<int, Components> PointSources<dim>::changed(const SplitArray &values, const int n_unknowns,
                                                     Components &gains) const
{
  std::map<int, Components> states;
  gains = Components(n_unknowns);
  // Fluid that enters a cell can leave it in the same step.
  for (const bool enters : {true, false})
    for (const auto &[source, slot, volume, fraction] : cells) {
      const double change = fraction * amounts[source] / volume;
      if (enters ? change <= 0. : change >= 0.)
        continue;
      Components &q = states.try_emplace(slot, values.read(slot)).first->second;
      const Components before = q;
      q[0] = std::max(q[0] + change, 0.);
      for (int c = 0; c < n_unknowns; ++c) {
        if (c > 0 && !enters)
          q[c] *= quotient_or(q[0], before[0], 0.);
        gains[c] += volume * (q[c] - before[c]);
      }
    }
  return states;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<HoldingCells> find_holding_cells(const Layout<dim> &,                       \
                                                        const Exchange<dim> &);                    \
  template class PointSources<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
