#include <active_flux/equations/quartic.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> quartic()
{
  return internal::compile(Quartic<dim>());
}

template Pointer<1> quartic<1>();
template Pointer<2> quartic<2>();
template Pointer<3> quartic<3>();
} // namespace ActiveFlux::Laws
