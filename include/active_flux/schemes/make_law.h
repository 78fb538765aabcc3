#pragma once

// The name that the first release gave to this header.
#include <active_flux/laws/make_law.h>
