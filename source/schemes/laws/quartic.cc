#include <active_flux/equations/quartic.h>
#include <active_flux/schemes/laws.h>
#include <active_flux/schemes/make_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> quartic()
{
  return make_law(Quartic<dim>());
}

template Pointer<1> quartic<1>();
template Pointer<2> quartic<2>();
} // namespace ActiveFlux::Laws
