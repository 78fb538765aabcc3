#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/scalar/advection.h>
#include <active_flux/physics/scalar/hooks.h>

ACTIVE_FLUX_EXPORT_KERNEL(VaryingAdvection<ACTIVE_FLUX_DIMENSION>)
