#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/gas/module.h>
#include <active_flux/physics/gas/p_system.h>

ACTIVE_FLUX_EXPORT_KERNEL(PSystem)
