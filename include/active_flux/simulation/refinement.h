#pragma once

// The name that the first release gave to this header.
#include <active_flux/refinement/refinement.h>
