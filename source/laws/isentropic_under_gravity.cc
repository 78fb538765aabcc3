#include <active_flux/equations/gravity.h>
#include <active_flux/equations/isentropic_euler.h>
#include <active_flux/laws/compiled_law.h>
#include <active_flux/laws/parts.h>

namespace ActiveFlux::internal
{
template <int dim>
Laws::Pointer<dim> isentropic_under_gravity(const double gamma, const double K)
{
  return compile(UnderGravity(IsentropicEuler<dim>(gamma, K)));
}

template Laws::Pointer<1> isentropic_under_gravity<1>(double, double);
template Laws::Pointer<2> isentropic_under_gravity<2>(double, double);
template Laws::Pointer<3> isentropic_under_gravity<3>(double, double);
} // namespace ActiveFlux::internal
