#include <active_flux/base/exceptions.h>
#include <active_flux/schemes/wall.h>

namespace ActiveFlux::internal
{
template <int dim>
double scalar_parity(const ConservationLaw<dim> &law, const Position<dim> &normal)
{
  // The mirror image of a scalar must move the other way.
  const auto reverses_speed = [&](const double sign) {
    const std::array<double, 3> probes = {0.3, 0.7, 1.9};
    return std::all_of(probes.begin(), probes.end(), [&](const double q) {
      double sum = 0.;
      double size = 0.;
      for (int d = 0; d < dim; ++d) {
        const double speed = law.speeds({q}, d)[0];
        sum += normal[d] * (law.speeds({sign * q}, d)[0] + speed);
        size += std::abs(speed);
      }
      return std::abs(sum) <= 1e-9 * size;
    });
  };
  for (const double sign : {1., -1.})
    if (reverses_speed(sign))
      return sign;
  throw InputError("a wall reflects waves, which this scalar law cannot do: its flux through the "
                   "wall must vanish or be even in q; use outflow or prescribed",
                   "Boundary");
}

template <int dim>
Components wall_parities(const ConservationLaw<dim> &law, const int direction)
{
  if (law.abilities().is_scalar_law) {
    Position<dim> normal = {};
    normal[direction] = 1.;
    return {scalar_parity<dim>(law, normal)};
  }
  Components signs;
  for (const Component &component : components_of(law.conserved_variables(), dim))
    signs.push_back(component.direction == direction ? -1. : 1.);
  return signs;
}

template double scalar_parity<2>(const ConservationLaw<2> &, const Position<2> &);
template Components wall_parities(const ConservationLaw<1> &, int);
template Components wall_parities(const ConservationLaw<2> &, int);
} // namespace ActiveFlux::internal
