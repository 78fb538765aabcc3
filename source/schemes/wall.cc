#include <active_flux/base/exceptions.h>
#include <active_flux/schemes/wall.h>

namespace ActiveFlux::internal
{
template <int dim>
Components wall_parities(const ConservationLaw<dim> &law, const int direction)
{
  if (!law.abilities().is_scalar_law) {
    Components signs;
    for (const Component &component : components_of(law.conserved_variables(), dim))
      signs.push_back(component.direction == direction ? -1. : 1.);
    return signs;
  }

  // The mirror image of a scalar must move the other way.
  const auto reverses_speed = [&](const double sign) {
    const auto speed = [&](const double q) { return law.speeds({q}, direction)[0]; };
    const std::array<double, 3> probes = {0.3, 0.7, 1.9};
    return std::all_of(probes.begin(), probes.end(), [&](const double q) {
      return std::abs(speed(sign * q) + speed(q)) <= 1e-12 * std::abs(speed(q));
    });
  };
  for (const double sign : {1., -1.})
    if (reverses_speed(sign))
      return {sign};
  throw InputError("a wall reflects waves, which this scalar law cannot do: its flux through the "
                   "wall must vanish or be even in q; use outflow or prescribed",
                   "Boundary");
}

template Components wall_parities(const ConservationLaw<1> &, int);
template Components wall_parities(const ConservationLaw<2> &, int);
} // namespace ActiveFlux::internal
