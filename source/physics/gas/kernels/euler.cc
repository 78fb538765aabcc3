#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/gas/euler.h>
#include <active_flux/physics/gas/module.h>

ACTIVE_FLUX_EXPORT_KERNEL(Euler<ACTIVE_FLUX_DIMENSION>)
