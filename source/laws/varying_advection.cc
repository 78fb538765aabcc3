#include <active_flux/equations/advection.h>
#include <active_flux/laws/compiled_law.h>
#include <active_flux/laws/parts.h>

namespace ActiveFlux::internal
{
template <int dim>
Laws::Pointer<dim> varying_advection()
{
  return compile(VaryingAdvection<dim>());
}

template Laws::Pointer<1> varying_advection<1>();
template Laws::Pointer<2> varying_advection<2>();
template Laws::Pointer<3> varying_advection<3>();
} // namespace ActiveFlux::internal
