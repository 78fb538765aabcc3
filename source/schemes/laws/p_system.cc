#include <active_flux/equations/p_system.h>
#include <active_flux/schemes/laws.h>
#include <active_flux/schemes/make_law.h>

namespace ActiveFlux::Laws
{
Pointer<1> p_system(const double gamma)
{
  return make_law(PSystem(gamma));
}

} // namespace ActiveFlux::Laws
