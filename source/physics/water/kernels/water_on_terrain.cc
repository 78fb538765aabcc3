#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/water/hooks.h>
#include <active_flux/physics/water/terrain.h>

ACTIVE_FLUX_EXPORT_KERNEL(WaterOnTerrain<ACTIVE_FLUX_DIMENSION>)
