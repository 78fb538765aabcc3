#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/acoustics/acoustics.h>

ACTIVE_FLUX_EXPORT_KERNEL(Acoustics<ACTIVE_FLUX_DIMENSION>)
