#include <active_flux/equations/advection.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> advection(const Position<dim> &velocity)
{
  return internal::compile(Advection<dim>({velocity}));
}

template Pointer<1> advection<1>(const Position<1> &);
template Pointer<2> advection<2>(const Position<2> &);
template Pointer<3> advection<3>(const Position<3> &);
} // namespace ActiveFlux::Laws
