#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/gas/module.h>
#include <active_flux/physics/gravity/hooks.h>

ACTIVE_FLUX_EXPORT_KERNEL(UnderGravity<Euler<ACTIVE_FLUX_DIMENSION>>)
