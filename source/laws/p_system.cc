#include <active_flux/equations/p_system.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux::Laws
{
Pointer<1> p_system(const double gamma)
{
  return internal::compile(PSystem(gamma));
}

} // namespace ActiveFlux::Laws
