#include <active_flux/base/exceptions.h>
#include <active_flux/base/geometry.h>
#include <active_flux/discretization/field_checks.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/physics/gravity/equilibrium.h>
#include <active_flux/physics/gravity/tuning.h>

namespace ActiveFlux::internal
{
namespace
{
/// Compares the pressure gradient of the equilibrium with its weight, at the centres of the cells.
template <int dim>
void require_hydrostatic(const ConservationLaw<dim> &law, const Layout<dim> &layout)
{
  const Topology<dim> &topology = *layout.topology;
  const double step = 0.01 * topology.shortest_edge;
  double n_unbalanced = 0.;
  std::string example;
  const auto check_at = [&](const Position<dim> &x) {
    Values<dim> slope = Values<dim>::zero();
    Values<dim> weight = slope;
    double noise = 0.;
    for (int d = 0; d < dim; ++d) {
      std::array<Components, 2> ends;
      for (const int end : {0, 1}) {
        Position<dim> y = x;
        y[d] += (end - 0.5) * step;
        ends[end] = law.field_values()->at(y, 0.);
        const double pressure = law.static_pressure(law.background(ends[end]));
        slope[d] += (2 * end - 1) * pressure / step;
        noise += tuning::rounding_margin * pressure / step;
      }
      weight[d] = 0.5 * (ends[0][1] + ends[1][1]) * (ends[0][0] - ends[1][0]) / step;
    }
    if (norm(slope - weight) > tuning::hydrostatic_tolerance * norm(weight) + noise &&
        n_unbalanced++ == 0.)
      example = text("at ", describe(x), " the gradient of its pressure is ", norm(slope),
                     " in size and its weight ", norm(weight), ", and they differ by ",
                     norm(slope - weight));
  };
  topology.ranks.together([&] {
    for (std::size_t k = 0; k < layout.n_cells(); ++k)
      check_at(position_of(layout, layout.n_points() + k));
  });
  if (topology.ranks.sum(n_unbalanced) > tuning::unbalanced_cells * topology.n_cells)
    throw InputError("is not hydrostatic, grad(pressure) = -density grad(Potential): " +
                         topology.ranks.first(example),
                     "Equation/Equilibrium");
}
} // namespace

template <int dim>
void check_gravity(const ConservationLaw<dim> &law, const Layout<dim> &layout,
                   const std::array<bool, std::size_t{dim}> &periodic)
{
  const auto fields = [&](const Position<dim> &x) { return law.field_values()->at(x, 0.); };
  const auto potential = [&](const Position<dim> &x) { return fields(x)[0]; };
  if (const std::string jump = jump_at_periodic_sides<dim>(potential, layout, periodic);
      !jump.empty())
    throw InputError("must be periodic like the mesh; it " + jump +
                         ". For a constant force along a periodic direction, use Equation/Source",
                     "Equation/Potential");
  if (law.abilities().n_stored_fields < 2)
    return;

  // The density may jump, as it does between two layers.
  require_hydrostatic(law, layout);
  const auto pressure = [&](const Position<dim> &x) {
    return law.static_pressure(law.background(fields(x)));
  };
  if (const std::string jump = jump_at_periodic_sides<dim>(pressure, layout, periodic);
      !jump.empty())
    throw InputError("is not hydrostatic where the periodic sides meet; its pressure " + jump,
                     "Equation/Equilibrium");
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void check_gravity<dim>(const ConservationLaw<dim> &, const Layout<dim> &,              \
                                   const std::array<bool, dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
