#include <active_flux/base/exceptions.h>
#include <active_flux/physics/scalar/exact_solution.h>
#include <active_flux/physics/scalar/flux_domain.h>
#include <active_flux/physics/scalar/module.h>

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
void describe_scalar_law(Abilities &abilities, Model<dim> &model)
{
  abilities.has_maximum_principle = true;
  model.solve_exactly = solve_scalar_law<dim>;
  // A given velocity does not depend on the solution, and a wall holds back what it carries.
  if (abilities.flux_takes_fields)
    return;
  model.wall_sign = sign_of_scalar<dim>;
  model.flux_domain = [](const ConservationLaw<dim> &law, const Topology<dim> &topology) {
    return std::make_unique<ScalarFluxDomain<dim>>(law, topology);
  };
}

#define ACTIVE_FLUX_INSTANTIATE(dim) template void describe_scalar_law(Abilities &, Model<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
