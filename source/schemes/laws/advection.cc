#include <active_flux/equations/advection.h>
#include <active_flux/schemes/compiled_law.h>
#include <active_flux/schemes/laws.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> advection(const Position<dim> &velocity)
{
  return internal::compile(Advection<dim>({velocity}));
}

template Pointer<1> advection<1>(const Position<1> &);
template Pointer<2> advection<2>(const Position<2> &);
} // namespace ActiveFlux::Laws
