#include <active_flux/equations/acoustics.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> acoustics()
{
  return internal::compile(Acoustics<dim>());
}

template Pointer<1> acoustics<1>();
template Pointer<2> acoustics<2>();
template Pointer<3> acoustics<3>();
} // namespace ActiveFlux::Laws
