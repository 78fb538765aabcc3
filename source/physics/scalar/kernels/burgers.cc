#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/scalar/burgers.h>
#include <active_flux/physics/scalar/hooks.h>

ACTIVE_FLUX_EXPORT_KERNEL(Burgers<ACTIVE_FLUX_DIMENSION>)
