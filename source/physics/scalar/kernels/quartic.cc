#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/scalar/hooks.h>
#include <active_flux/physics/scalar/quartic.h>

ACTIVE_FLUX_EXPORT_KERNEL(Quartic<ACTIVE_FLUX_DIMENSION>)
