#include <active_flux/laws/export_diffusion.h>
#include <active_flux/physics/viscous/newtonian_gas.h>

ACTIVE_FLUX_EXPORT_DIFFUSION(NewtonianGas<ACTIVE_FLUX_DIMENSION>)
