#include <active_flux/equations/isentropic_euler.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> isentropic_euler(const double gamma, const double K)
{
  return internal::compile(IsentropicEuler<dim>(gamma, K));
}

template Pointer<1> isentropic_euler<1>(double, double);
template Pointer<2> isentropic_euler<2>(double, double);
template Pointer<3> isentropic_euler<3>(double, double);
} // namespace ActiveFlux::Laws
