// Example 2, as a shared library. A parameter file that names it, such as traffic.prm, can use the
// equations with all that the program offers: output, refinement, MPI and checkpoints.

#include "equations.h"

#include <active_flux/simulation/plugin.h>

ACTIVE_FLUX_REGISTER("traffic", ActiveFlux::ScalarLaw<1, Traffic>());
ACTIVE_FLUX_REGISTER("isothermal", IsothermalGas());
