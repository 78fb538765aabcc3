#include <active_flux/measurement/solution.h>
#include <active_flux/physics/gravity/equilibrium.h>
#include <active_flux/physics/gravity/module.h>

namespace ActiveFlux::internal
{
namespace
{

/// The integral of the density times the potential, by the rule of the scheme.
template <int dim>
double potential_energy(const Solution<dim> &solution)
{
  const GridStorage<dim> &grid = solution.grid;
  const SplitArray &values = solution.values;
  const Layout<dim> &layout = grid.layout;
  const int potential = n_unknowns(solution.law);
  long double sum = 0.;
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    const auto slots = grid.slots_of_cell(k);
    const int cell = slots[centre_node<dim>];
    const auto tilt = [&](const int node) {
      return (values(slots[node], 0) - values(cell, 0)) *
             (values(slots[node], potential) - values(cell, potential));
    };
    double mean = values(cell, 0) * values(cell, potential);
    for (int node = 0; node < n_nodes<dim>; ++node)
      mean += node_weight(*layout.topology, k, node) * tilt(node);
    sum += layout.volumes[k] * mean;
  }
  return grid.ranks().sum(static_cast<double>(sum));
}
} // namespace

template <int dim>
void describe_gravity(const int energy, Model<dim> &model)
{
  model.check_fields = check_gravity<dim>;
  if (energy > 0) {
    model.is_forced[energy] = true;
    model.totals.emplace_back("total_potential_energy", potential_energy<dim>);
  }
}

#define ACTIVE_FLUX_INSTANTIATE(dim) template void describe_gravity(int, Model<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
