#include <active_flux/equations/burgers.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> burgers()
{
  return internal::compile(Burgers<dim>());
}

template Pointer<1> burgers<1>();
template Pointer<2> burgers<2>();
template Pointer<3> burgers<3>();
} // namespace ActiveFlux::Laws
