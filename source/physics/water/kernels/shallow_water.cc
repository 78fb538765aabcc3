#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/water/module.h>
#include <active_flux/physics/water/shallow_water.h>

ACTIVE_FLUX_EXPORT_KERNEL(ShallowWater<ACTIVE_FLUX_DIMENSION>)
