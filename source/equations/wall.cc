#include <active_flux/base/exceptions.h>
#include <active_flux/equations/wall.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
double sign_of_scalar(const ConservationLaw<dim> &law, const Values<dim> &normal)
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
                   "wall, or the axis, must vanish or be even in q; use outflow or prescribed",
                   "Boundary");
}

} // namespace

template <int dim>
Mirror<dim>::Mirror(const ConservationLaw<dim> &law, const Values<dim> &normal)
    : normal(normal), n_components(law.n_components())
{
  // A wall holds back what a given velocity carries against it.
  if (law.abilities().is_scalar_law && !law.abilities().flux_takes_fields)
    scalar_sign = sign_of_scalar(law, normal);
  const std::vector<Component> components = components_of(law.conserved_variables(), dim);
  for (int c = 0; c < n_components; ++c)
    starts_vector[c] = components[c].direction == 0;
}

template class Mirror<1>;
template class Mirror<2>;
template class Mirror<3>;
} // namespace ActiveFlux::internal
