#include <active_flux/diffusion/profile_speed.h>

namespace ActiveFlux::internal
{
template <int dim>
double cells_moved(const DiffusionSystem<dim> &system, const Diffused &before,
                   const Diffused &after, const Increment::Term &term, const double wave_speed)
{
  enum Measure
  {
    size,
    variation,
    change,
    viscous_change,
    n_measures
  };
  const GridStorage<dim> &grid = system.space.grid;
  const auto &traits = system.traits;
  std::vector<std::array<double, n_measures>> largest(traits.n_components);
  for (std::size_t k = 0; k < grid.layout.n_cells(); ++k) {
    const auto slots = grid.slots_of_cell(k);
    const int cell = slots[centre_node<dim>];
    for (int c = 0; c < traits.n_components; ++c) {
      const auto note = [&](const Measure m, const double x) {
        largest[c][m] = std::max(largest[c][m], std::abs(x));
      };
      const double mean = after.values(cell, c);
      note(size, mean);
      note(change, mean - before.values(cell, c));
      note(viscous_change, term.length * term.rates(cell, c));
      for (int side = 0; side < 2 * dim; ++side)
        for (const Array &values : {before.values, after.values})
          note(variation, 2. * (values(slots[midpoint_node<dim>(side)], c) - values(cell, c)));
    }
  }
  grid.ranks().max(largest[0].data(), largest.size() * n_measures);

  // Below this fraction of their size, the components of a state vary by the errors of the solver.
  double moved = 0., width = 1e-9;
  for (int c = traits.is_fluid ? 1 : 0; c < traits.n_components; ++c) {
    const auto &of = largest[c];
    const double scale =
        traits.is_fluid && c <= traits.n_momenta ? largest[0][size] * wave_speed : of[size];
    moved = std::max(moved, quotient_or(std::min(of[change], of[viscous_change]), scale, 0.));
    width = std::max(width, quotient_or(of[variation], scale, 0.));
  }
  return moved / width;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template double cells_moved(const DiffusionSystem<dim> &, const Diffused &, const Diffused &,    \
                              const Increment::Term &, double);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
