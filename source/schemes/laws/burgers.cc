#include <active_flux/equations/burgers.h>
#include <active_flux/schemes/laws.h>
#include <active_flux/schemes/make_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> burgers()
{
  return make_law(Burgers<dim>());
}

template Pointer<1> burgers<1>();
template Pointer<2> burgers<2>();
} // namespace ActiveFlux::Laws
