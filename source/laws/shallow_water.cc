#include <active_flux/equations/shallow_water.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> shallow_water(const double gravity)
{
  return internal::compile(ShallowWater<dim>(gravity));
}

template Pointer<1> shallow_water<1>(double);
template Pointer<2> shallow_water<2>(double);
template Pointer<3> shallow_water<3>(double);
} // namespace ActiveFlux::Laws
