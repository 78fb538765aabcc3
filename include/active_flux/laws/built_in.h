#pragma once

// The functions in `Laws` that give the built-in equations.
#include <active_flux/physics/list.h>
