#pragma once

// The name under which this header was released.
#include <active_flux/physics/acoustics/riemann.h>
#include <active_flux/physics/gas/riemann.h>
#include <active_flux/physics/scalar/riemann.h>
