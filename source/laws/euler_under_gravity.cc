#include <active_flux/equations/euler.h>
#include <active_flux/equations/gravity.h>
#include <active_flux/laws/compiled_law.h>
#include <active_flux/laws/parts.h>

namespace ActiveFlux::internal
{
template <int dim>
Laws::Pointer<dim> euler_under_gravity(const double gamma)
{
  return compile(UnderGravity(Euler<dim>(gamma)));
}

template Laws::Pointer<1> euler_under_gravity<1>(double);
template Laws::Pointer<2> euler_under_gravity<2>(double);
template Laws::Pointer<3> euler_under_gravity<3>(double);
} // namespace ActiveFlux::internal
