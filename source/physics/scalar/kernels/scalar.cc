#include <active_flux/laws/export_kernel.h>
#include <active_flux/physics/scalar/formula_flux.h>
#include <active_flux/physics/scalar/hooks.h>

ACTIVE_FLUX_EXPORT_KERNEL(ScalarLaw<ACTIVE_FLUX_DIMENSION, ContinuedFlux<FormulaFlux>>)
