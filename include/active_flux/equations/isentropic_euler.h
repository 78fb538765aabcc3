#pragma once

// The name under which this header was released.
#include <active_flux/physics/gas/isentropic_euler.h>
