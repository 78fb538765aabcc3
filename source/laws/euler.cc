#include <active_flux/equations/euler.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> euler(const double gamma)
{
  return internal::compile(Euler<dim>(gamma));
}

template Pointer<1> euler<1>(double);
template Pointer<2> euler<2>(double);
template Pointer<3> euler<3>(double);
} // namespace ActiveFlux::Laws
