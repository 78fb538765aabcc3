#include <active_flux/base/exceptions.h>
#include <active_flux/base/geometry.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/physics/gravity/equilibrium.h>
#include <active_flux/physics/gravity/tuning.h>

namespace ActiveFlux::internal
{
template <int dim>
void check_equilibrium(const ConservationLaw<dim> &law, const Layout<dim> &layout)
{
  if (law.abilities().n_stored_fields < 2)
    return;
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

template void check_equilibrium(const ConservationLaw<1> &, const Layout<1> &);
template void check_equilibrium(const ConservationLaw<2> &, const Layout<2> &);
template void check_equilibrium(const ConservationLaw<3> &, const Layout<3> &);
} // namespace ActiveFlux::internal
