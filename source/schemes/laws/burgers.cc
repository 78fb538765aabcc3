#include <active_flux/equations/burgers.h>
#include <active_flux/schemes/compiled_law.h>
#include <active_flux/schemes/laws.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> burgers()
{
  return internal::compile(Burgers<dim>());
}

template Pointer<1> burgers<1>();
template Pointer<2> burgers<2>();
} // namespace ActiveFlux::Laws
