#pragma once

#include <active_flux/laws/compiled_kernel.h>
#include <active_flux/laws/compiled_law.h>

/// Makes a source file the part with the kernel of an equation; see laws/load_kernel.h. The build
/// compiles that file once for each dimension, which is then ACTIVE_FLUX_DIMENSION.
#define ACTIVE_FLUX_EXPORT_KERNEL(...)                                                             \
  namespace ActiveFlux::internal                                                                   \
  {                                                                                                \
  extern "C" [[gnu::visibility("default")]] KernelMaker<__VA_ARGS__> *const active_flux_part =     \
      &make_compiled_kernel<__VA_ARGS__>;                                                          \
  }
