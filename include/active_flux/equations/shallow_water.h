#pragma once

// The name under which this header was released.
#include <active_flux/physics/water/shallow_water.h>
