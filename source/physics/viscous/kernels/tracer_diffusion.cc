#include <active_flux/laws/export_diffusion.h>

ACTIVE_FLUX_EXPORT_DIFFUSION(FickTerms<ACTIVE_FLUX_DIMENSION, true>)
