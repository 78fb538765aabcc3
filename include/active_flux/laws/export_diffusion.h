#pragma once

#include <active_flux/diffusion/compiled_kernel.h>

/// Makes a source file the part with the kernel of some viscous terms; see laws/export_kernel.h.
#define ACTIVE_FLUX_EXPORT_DIFFUSION(...)                                                          \
  namespace ActiveFlux::internal                                                                   \
  {                                                                                                \
  extern "C" [[gnu::visibility("default")]] DiffusionMaker<__VA_ARGS__> *const active_flux_part =  \
      &make_diffusion_kernel<__VA_ARGS__>;                                                         \
  }
