#include <active_flux/schemes/stepper.h>
#include <active_flux/time/integrator.h>

namespace ActiveFlux
{
template <int dim>
Stepper<dim>::Stepper(const Layout<dim> &layout, std::shared_ptr<const ConservationLaw<dim>> law,
                      // NOLINTNEXTLINE(performance-unnecessary-value-param): as released.
                      Boundaries<dim> boundaries, const Scheme &scheme, const History &history)
    : so_far(history), integrator(std::make_unique<internal::Integrator<dim>>(
                           layout, std::move(law), boundaries, scheme, so_far))
{}

template <int dim>
Stepper<dim>::~Stepper() = default;

template <int dim>
double Stepper<dim>::advance_entries(double *entries, const std::size_t size, const double time,
                                     const double end_time,
                                     const std::function<bool(double)> &keep_going)
{
  if (size != integrator->layout.n_dofs())
    throw InputError(internal::text("the state has ", size,
                                    " locally owned entries, but the mesh has ",
                                    integrator->layout.n_dofs()));
  return integrator->advance(entries, time, end_time, keep_going);
}

template <int dim>
const Scheme &Stepper<dim>::scheme() const
{
  return integrator->scheme;
}

template <int dim>
const History &Stepper<dim>::history() const
{
  return so_far;
}

template <int dim>
const std::vector<char> &Stepper<dim>::limited_points() const
{
  return integrator->limited;
}

template class Stepper<1>;
template class Stepper<2>;
template class Stepper<3>;
} // namespace ActiveFlux
